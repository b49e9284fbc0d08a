-- Written for both H2 and PostgreSQL. A database that has the tables keeps its rows.
create table if not exists product (
  id          varchar primary key,
  name        varchar(200) not null,
  price_cents bigint not null
);

insert into product
with recursive number (x) as (select 0 union all select x + 1 from number where x < 24999)
select cast(x as varchar), 'Product ' || x, 199 + mod(x * 37, 9800) from number
where not exists (select 1 from product);

create table if not exists stock (
  item   varchar primary key,
  amount int not null
);

insert into stock select 'teapot', 5 where not exists (select 1 from stock);

create table if not exists book (
  id          bigint primary key,
  title       varchar(200) not null,
  price_cents bigint not null
);

insert into book
select * from (values (1, 'Emma', 900), (2, 'Middlemarch', 1400), (3, 'Dracula', 700)) as first
where not exists (select 1 from book);
