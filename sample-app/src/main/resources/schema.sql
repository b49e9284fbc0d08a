create table product (
  id          varchar primary key,
  name        varchar(200) not null,
  price_cents bigint not null
);

insert into product select x, 'Product ' || x, 199 + mod(x * 37, 9800) from system_range(0, 24999);
