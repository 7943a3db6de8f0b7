import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Both ends of a real TCP connection on the loopback address. */
export async function socketPair(serverOptions = {}) {
  const server = createServer(serverOptions).listen(0, "127.0.0.1");
  await once(server, "listening");
  const client = connect({ port: server.address().port, host: "127.0.0.1", allowHalfOpen: true });
  const [socket] = await once(server, "connection");
  server.close();
  return { socket, client };
}
