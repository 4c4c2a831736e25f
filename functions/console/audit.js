// Who ran what on one's data, and what left.
import { address, filters, h, heading, link, quiet, shortCode, table, time } from './dom.js'
import { bytes, tallied } from './format.js'
import { stateBadge } from './jobs.js'
import { paged, pagesOf } from './live.js'
import { algorithmOf } from './reviews.js'

/** @import { AuditEntry } from './wire.js' */

/** @param {AuditEntry} entry */
function resultsThatLeft({ job, released, files, run, previewedBy }) {
  if (!released && previewedBy.length > 0) return 'Any or all of its results, for another owner’s review'
  if (!released) return run?.network ? 'No results' : 'Nothing'
  if (files.length === 0) return tallied(released)
  const summary = h('summary', { 'aria-label': `${tallied(released)} of job ${job}` }, tallied(released))
  return h(
    'details',
    {},
    summary,
    ...files.map((file) => quiet(`${file.path}, ${bytes(file.size)} `, shortCode(file.sha256)))
  )
}

/** @param {AuditEntry} entry */
function whatLeft(entry) {
  const recipients = [...new Set(entry.received.map(({ to }) => to))]
  return [
    entry.run?.network && h('div', {}, 'Unknown: it had a network'),
    resultsThatLeft(entry),
    ...recipients.map((recipient) => quiet('Received by ', shortCode(recipient))),
    entry.moreReceived && quiet('The command’s audit of this job lists all who received any')
  ]
}

/** @param {AuditEntry} entry */
const outcome = (entry) => [
  stateBadge(entry),
  entry.state === 'failed' && quiet(entry.reason),
  ...entry.decisions.map(({ verdict, by, at }) => quiet(`${verdict} by `, shortCode(by), ', ', time(at)))
]

/** @param {AuditEntry[]} entries */
const draw = (entries) =>
  table(
    ['Submitted', 'Dataset', 'Consumer', 'Algorithm', 'Outcome', 'What left'],
    entries.map((entry) => [
      [time(entry.submittedAt), quiet(shortCode(entry.job))],
      link(address('audit', { dataset: entry.dataset }), shortCode(entry.dataset)),
      shortCode(entry.consumer),
      algorithmOf(entry),
      outcome(entry),
      whatLeft(entry)
    ])
  )

/** @type {import('./main.js').Draw} */
export const auditPage = ({ signal, query }) => [
  heading('Audit', 'Every job that has read a dataset of yours, by dataset and newest first.'),
  filters(
    'audit',
    { Dataset: h('input', { name: 'dataset', placeholder: 'a DID or a vault', maxlength: 200 }) },
    query
  ),
  paged(signal, pagesOf('api/v1/audit', { dataset: query.get('dataset') }), draw, ['No job has read your data.'])
    .element
]
