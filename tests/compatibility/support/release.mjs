// The release that is being checked: its recorded files, its examples and its command.
import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const { RELEASE, RELEASE_BUILD, RECORDING, RECORDING_NOTE } = process.env

export const EXAMPLES = join(RELEASE_BUILD, 'examples')

/** Today's is first, since it is the one that a new release is recorded from. */
export const COMMANDS = { "today's command": 'divebell', "the release's command": join(RELEASE_BUILD, 'divebell') }

const written = new Set()

/** One entry a line keeps a file both short and searchable. */
function write(file, entries) {
  const lines = Object.entries(entries).map(([name, value]) => `${JSON.stringify(name)}: ${JSON.stringify(value)}`)
  const text = `{"note": ${JSON.stringify(RECORDING_NOTE)}, "entries": {\n${lines.join(',\n')}\n}}\n`
  writeFileSync(file, text, { flag: 'wx' })
  written.add(file)
}

/** The release's entries under this name. While the release is being recorded, `record` is asked for them. */
export async function recorded(name, record) {
  const file = join(RELEASE, `${name}.json`)
  if (RECORDING === RELEASE && !written.has(file)) write(file, await record())
  const { entries } = JSON.parse(readFileSync(file, 'utf8'))
  assert.notDeepEqual(entries, {}, `${file} pins nothing`)
  return entries
}

/** What has changed in two sets of entries. `compare` lists that for one entry. */
export function changesOfEach(released, today, compare) {
  return Object.entries(released).flatMap(([name, entry]) => {
    const changes = name in today ? compare(entry, today[name]) : ['is gone']
    return changes.map((change) => `${name}: ${change}`)
  })
}

/** For a comparison of two lists. */
export const lost = (released, today) => released.filter((one) => !today.includes(one)).map((one) => `${one} is gone`)
