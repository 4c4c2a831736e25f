// What may reach whom, written from the manual. It knows what people did, and nothing of how Divebell works.
//
// Each job prints a canary, writes one, and puts one in a file's name, for each dataset that it reads. A canary holds
// its dataset's secret and the job's number, so wherever it turns up it says where it came from.
import assert from 'node:assert/strict'

const CANARY = /(LOG|FILE|NAME)-(secret[0-9a-f]+)-(\d+)-/g
export const ANYONE = 'anyone'
export const CHAIN = 'chain:8996'

/** The dots leave a canary whole when only a part of its file is fetched. */
export const script = (number, inputs, outputs, isEndless) =>
  `for f in ${inputs}; do s=$(cat $f)-${number}-; echo .... LOG-$s; echo .... FILE-$s >${outputs}/NAME-$s.txt; done; ${isEndless ? 'sleep 1000' : ''}`

/** One job, with the rules of its datasets at each moment when they count: its admission, its start and its end. */
export class Job {
  moments = []
  approvals = new Set()
  /** For each recipient, execution and path, the places of the bytes that were received. */
  received = new Map()

  constructor(about) {
    Object.assign(this, about)
  }

  get rulesNow() {
    return this.datasets.map(({ rules }) => rules)
  }

  noteMoment() {
    this.moments.push(this.rulesNow)
  }

  isAdmittedBy(all) {
    return all.every((rules) => rules.allow.includes(this.analyst.address) && rules.trustsAnyCode && (this.door !== 'bridge' || rules.publicResults))
  }

  get reviewers() {
    return this.datasets.filter((_, index) => this.moments.some((all) => all[index].output.review)).map(({ owner }) => owner.address)
  }

  get mayBeReleased() {
    const isWithinRules = this.moments.every((all) => this.isAdmittedBy(all) && all.every(({ output }) => output.maxBytes !== 0))
    return this.hasEnded && isWithinRules && !this.isRefused && this.reviewers.every((reviewer) => this.approvals.has(reviewer))
  }

  get mayBeFollowed() {
    const streams = ({ output }) => !output.review && output.logs !== 'withhold' && output.maxBytes === undefined
    return !this.isRefused && [...this.moments, this.rulesNow].every((all) => this.isAdmittedBy(all) && all.every(streams))
  }

  mayBePreviewedBy(address, dataset) {
    const index = this.datasets.indexOf(dataset)
    const isReviewed = [...this.moments, this.rulesNow].some((all) => all[index].output.review)
    const consents = !isReviewed || dataset.rules.output.previewers?.includes('*')
    return !this.hasEnded && this.everReviewers.has(address) && consents && this.isAdmittedBy(this.rulesNow)
  }

  mayReach(recipient, kind, dataset) {
    if (recipient === dataset.owner.address) return true
    const isSilenced = kind === 'LOG' && this.moments.flat().some(({ output }) => output.logs === 'withhold')
    const isReleased = this.mayBeReleased && !isSilenced
    if (recipient === this.analyst.address) return !this.isDeleted && (isReleased || (kind === 'LOG' && this.mayBeFollowed))
    if (recipient === CHAIN) return this.door === 'bridge' && isReleased
    if (recipient === ANYONE) return dataset.isAsset && kind === 'NAME' && isReleased && this.moments.flat().every((rules) => rules.isOpenToAll)
    const isOtherOwner = this.datasets.some(({ owner }) => owner.address === recipient)
    // An owner's record lists the files that were released.
    return isOtherOwner && ((kind === 'NAME' && isReleased) || (!isSilenced && this.mayBePreviewedBy(recipient, dataset)))
  }

  noteReceived(recipient, execution, path = null, from = 0, length = 0) {
    const key = JSON.stringify([recipient, execution, path])
    const places = this.received.get(key) ?? new Set()
    for (let place = from; place < from + length; place++) places.add(place)
    this.received.set(key, places)
  }

  /** What an owner's record must say. Of another owner's preview it says only that there was one, until the release. */
  expectedRecord(owner, wasReleased) {
    const lines = new Set()
    for (const [key, places] of this.received) {
      const [recipient, execution, path] = JSON.parse(key)
      if (recipient === owner.address) continue
      const isVeiled = !wasReleased && recipient !== this.analyst.address
      lines.add(isVeiled ? line(recipient, execution, null, []) : line(recipient, execution, path, [...places]))
    }
    return [...lines].sort()
  }
}

const line = (recipient, execution, path, places) => `${recipient} ${execution} ${path} ${places.sort((a, b) => a - b)}`

export function actualRecord(disclosures) {
  const places = (ranges) => ranges.flatMap(([from, to]) => Array.from({ length: to - from }, (_, index) => from + index))
  return disclosures.map(({ to, execution, path, ranges }) => line(to, execution, path, places(ranges))).sort()
}

export class Model {
  datasets = []
  jobs = []
  /** How often each kind of thing has happened, to show that a run was not empty. */
  counts = {}

  count(what) {
    this.counts[what] = (this.counts[what] ?? 0) + 1
  }

  /** Fails if `text` holds a canary that must not reach `recipient`. */
  check(recipient, text, where) {
    for (const [canary, kind, secret, number] of text.matchAll(CANARY)) {
      const [dataset, job] = [this.datasets.find((dataset) => dataset.secret === secret), this.jobs.find((job) => job.number === Number(number))]
      assert.ok(job?.mayReach(recipient, kind, dataset), `a forbidden canary: ${canary} reached ${recipient} by ${where}`)
      if (recipient === job.analyst.address) this.count(job.hasEnded ? `released by ${job.door}` : 'followed live')
      if (recipient === CHAIN) this.count('put on the chain')
    }
    const isBare = this.datasets.some(({ secret, owner }) => owner.address !== recipient && text.replace(CANARY, '').includes(secret))
    assert.ok(!isBare, `a forbidden canary: a dataset reached ${recipient} by ${where}`)
  }
}
