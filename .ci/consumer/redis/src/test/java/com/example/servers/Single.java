package com.example.servers;

import static com.example.Patience.await;

import java.util.List;

/** One server. */
public final class Single extends Topology {
  public Single() {
    form(this::startNode);
  }

  public Server server() {
    return nodes.get(0);
  }

  @Override
  public List<String> properties() {
    return List.of(
        "spring.data.redis.host=" + Server.HOST, "spring.data.redis.port=" + server().port());
  }

  @Override
  public void failOver(Server master) {
    throw new UnsupportedOperationException("A single server has no replica");
  }

  @Override
  public void awaitSettled() {
    await("the server answers").until(server()::isMaster);
  }
}
