// Results that wait for a data owner's word.
import { button, confirm, toast } from './actions.js'
import { get, path, post } from './api.js'
import { address, code, codes, facts, h, heading, link, quiet, row, section, shortCode, table, time } from './dom.js'
import { results } from './files.js'
import { short, tallied } from './format.js'
import { live, paged, pagesOf } from './live.js'

/** @import { Review, Run } from './wire.js' */

const UNFOLDED = 8
const FILES_SHOWN = 20

/** @param {{ algorithm: string, program: string }} job */
export const algorithmOf = ({ algorithm, program }) => [
  algorithm === 'raw' ? 'Their own code' : shortCode(algorithm),
  quiet(shortCode(program))
]

/** @param {Review[]} reviews */
const drawReviews = (reviews) =>
  table(
    ['Job', 'Dataset', 'Consumer', 'Algorithm', 'Would leave', 'Decide by'],
    reviews.map((review) => [
      link(address(`reviews/${review.job}`), short(review.job)),
      review.datasets.map((dataset) => h('div', {}, shortCode(dataset))),
      shortCode(review.consumer),
      algorithmOf(review),
      tallied(review.tally),
      time(review.until)
    ])
  )

/** @type {import('./main.js').Draw} */
export const reviewsPage = ({ signal }) => [
  heading('Reviews', 'Results made from your data. Their consumer sees nothing of them until you approve.'),
  paged(signal, pagesOf('api/v1/reviews'), drawReviews, ['Nothing waits for you.']).element
]

/** The decision names the version that was shown, so it cannot fall on a later run. @param {Review} review @param {string} root */
function decision({ version, tally, consumer }, root) {
  /** @param {string} verdict @param {string} done @param {string} [reason] */
  async function decide(verdict, done, reason) {
    await post(`${root}/${verdict}`, { version, reason })
    toast(done)
    location.hash = address('reviews')
  }
  async function approve() {
    const warning = h('p', {}, `${tallied(tally)} go to `, code(consumer), '. This cannot be taken back.')
    if (await confirm('Release these results?', 'Approve', warning)) await decide('approve', 'Approved.')
  }
  async function reject() {
    const reason = h('input', { maxlength: 200 })
    const field = h('label', {}, h('span', {}, 'Reason, which the consumer will read'), reason)
    if (!(await confirm('Reject these results?', 'Reject', h('p', {}, 'They are deleted, and the job fails.'), field)))
      return
    await decide('reject', 'Rejected.', reason.value.trim() || undefined)
  }
  return row(button('Reject', reject), button('Approve', approve, { class: 'primary' }))
}

/** The ways out that an approval does not control, or that reach more people than the consumer. @param {Run | null} run */
const warnings = (run) =>
  [
    run?.network && 'This job had a network. It may have sent your data anywhere, whatever you decide.',
    run?.onChain && 'A contract asked for this job. Its result goes on a chain, where anyone can read it.',
    run?.publishedTo && `The results will also be published in ${run.publishedTo}, where others may read them.`,
    run?.isAbridged && 'Its parameters or inputs are too long to be shown whole.'
  ].map((text) => text && h('p', { class: 'notice wait' }, text))

/** @param {Run['datasets']} datasets */
function filesRead(datasets) {
  const names = datasets.flatMap(({ files }) => files.map(({ name }) => name))
  const more = names.length - FILES_SHOWN
  return h('div', {}, codes(names.slice(0, FILES_SHOWN)), more > 0 && quiet(`and ${more} more`))
}

/** @type {import('./main.js').Draw} */
export function reviewPage({ signal, id }) {
  const root = path`api/v1/reviews/${id}`
  /** @param {Review} review */
  const draw = (review) => [
    row(
      heading('Review', `${tallied(review.tally)} would leave. If you do nothing, they are withheld.`),
      decision(review, root)
    ),
    ...warnings(review.run),
    h(
      'div',
      { class: 'columns review' },
      section('What would leave', results(signal, root, UNFOLDED).element),
      section(
        'What ran',
        facts([
          ['Job', code(review.job)],
          ['Consumer', code(review.consumer)],
          ['Datasets', codes(review.datasets)],
          ['Algorithm', review.algorithm === 'raw' ? 'Their own code' : code(review.algorithm)],
          ['Algorithm’s SHA-256', review.algorithmSha256 && code(review.algorithmSha256)],
          ['Program', code(review.image ?? review.program)],
          ['Parameters', review.parameters && code(review.parameters)],
          ['/parameters.json', review.run?.parameterFile && code(review.run.parameterFile.text)],
          ['Files read', review.run && filesRead(review.run.datasets)],
          ['How it ended', review.reason],
          ['Decide by', time(review.until)],
          ['Still to approve', review.waitingFor.length > 1 && codes(review.waitingFor)]
        ])
      )
    )
  ]
  return [
    link(address('reviews'), '← Reviews'),
    live(
      signal,
      () => get(root),
      draw,
      () => false
    ).element
  ]
}
