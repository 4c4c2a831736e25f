// Workers, queues and dead letters.
import { button, confirm, toast } from './actions.js'
import { get, post } from './api.js'
import { badge, code, empty, h, heading, quiet, row, section, table, tags, time } from './dom.js'
import { bytes, counted } from './format.js'
import { live, paged, pagesOf } from './live.js'

/** @import { DeadLetter, Queue, Redriven, Resources, Worker } from './wire.js' */

/** @param {Worker} worker @param {keyof Resources} resource @param {(amount: number) => unknown} show */
function load({ used, capacity }, resource, show) {
  if (capacity[resource] === 0) return null
  const bar = h('span', { class: 'bar' })
  bar.style.width = `${Math.min(100, (100 * used[resource]) / capacity[resource])}%`
  return [`${show(used[resource])} of ${show(capacity[resource])}`, h('span', { class: 'track load' }, bar)]
}

/** @param {Worker} worker */
function health({ alive, draining, running, lastSeen, outages }) {
  if (!alive) return [badge('lost', 'bad'), quiet('Last seen ', time(lastSeen))]
  if (!draining && outages.length > 0)
    return [badge('withdrawn', 'bad'), ...outages.map(({ from, reason }) => quiet(`Takes no ${from}: ${reason}`))]
  return draining ? badge('draining', 'wait') : badge(running ? 'busy' : 'idle', running ? 'busy' : 'good')
}

/** @param {Worker[]} workers */
function drawWorkers(workers) {
  if (workers.length === 0)
    return empty('No worker is running. A fleet that has scaled to zero starts one when a job waits.')
  return table(
    ['Worker', 'State', 'Running', 'CPU', 'Memory', 'Disk', 'GPUs'],
    workers.map((worker) => [
      [worker.id, ...tags(worker.labels), quiet(`${worker.engines.join(', ')} · pool ${worker.pools.join(', ')}`)],
      health(worker),
      worker.running,
      load(worker, 'millicores', (amount) => amount / 1000),
      load(worker, 'memoryBytes', bytes),
      load(worker, 'diskBytes', bytes),
      load(worker, 'gpus', String)
    ])
  )
}

/** @type {import('./main.js').Draw} */
export const workersPage = ({ signal }) => [
  heading('Workers', 'The machines that run jobs, and how much of each its jobs have reserved.'),
  live(signal, () => get('api/v1/nodes'), drawWorkers).element
]

/** @param {Queue[]} queues */
function drawQueues(queues) {
  /** @param {number} count */
  const amount = (count) => (count > 0 ? h('strong', {}, count) : quiet(count))
  const rows = queues.map(({ name, ready, inflight, waiting }) => [name, ...[ready, inflight, waiting].map(amount)])
  return h('div', { class: 'figures' }, table(['Queue', 'Ready', 'In hand', 'Delayed'], rows))
}

/** @type {import('./main.js').Draw} */
export function queuesPage({ signal }) {
  async function redrive() {
    const warning = h('p', {}, 'The jobs that they failed run again. Mend the cause first, or they will come back.')
    if (!(await confirm('Redrive the dead letters?', 'Redrive', warning))) return
    /** @type {Redriven} */
    const { redriven, dropped, kept, more } = await post('api/v1/dead-letters/redrive')
    const left = dropped.length > 0 ? ` ${dropped.length} dropped: ${dropped.slice(0, 3).join('; ')}.` : ''
    const waiting = kept.length > 0 ? ` ${kept.length} kept for later: ${kept.slice(0, 3).join('; ')}.` : ''
    toast(`${counted(redriven, 'letter')} sent round again.${left}${waiting}${more ? ' There are more.' : ''}`)
    await letters.refresh()
  }
  /** @param {DeadLetter[]} items */
  const drawLetters = (items) => [
    table(
      ['Time', 'Job', 'Reason'],
      items.map(({ at, job, reason }) => [time(at), job && code(job), reason])
    ),
    row(button('Redrive', redrive, { class: 'primary' }))
  ]
  const letters = paged(signal, pagesOf('api/v1/dead-letters'), drawLetters, ['There are none.'])
  const depths = live(signal, () => get('api/v1/queues'), drawQueues)
  return [
    heading('Queues', 'For operators: what waits, and the messages that ran out of deliveries.'),
    section('Dead letters', letters.element),
    section('Depths', depths.element)
  ]
}
