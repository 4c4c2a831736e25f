// Clients that send part of a request, or never read the answer.
import { once } from 'node:events'
import { connect } from 'node:net'
import { range } from './files.mjs'

/** The head of a POST that announces `length` bytes. */
export const postHead = (target, length) => `POST ${target} HTTP/1.1\r\nHost: a\r\nContent-Length: ${length}\r\n\r\n`

/**
 * Opens `count` connections in turn, sends `pieces` on each, and leaves them open until the test `t` ends.
 * Each socket's `answer` has what came back, unless `reads` is false.
 */
export async function crowd(t, url, count, pieces, { reads = true } = {}) {
  const { hostname, port } = new URL(url)
  const sockets = []
  t.after(() => sockets.forEach((socket) => socket.destroy()))
  for (const index of range(count)) {
    // A provider that sheds a connection may reset it.
    const socket = Object.assign(connect(port, hostname), { answer: '' }).on('error', () => socket.destroy())
    sockets[index] = socket
    if (reads) socket.on('data', (bytes) => (socket.answer += bytes))
    await once(socket, 'connect')
    for (const piece of pieces) socket.write(piece)
  }
  return sockets
}

export const stillOpen = (sockets) => sockets.filter((socket) => !socket.destroyed && socket.answer === '')
