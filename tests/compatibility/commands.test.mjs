// The release's commands, with their arguments and flags.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { divebell, output } from '../jobs/support/command.mjs'
import { argumentsIn, commandChanges, subcommandsIn } from './support/help.mjs'
import { changesOfEach, recorded } from './support/release.mjs'

/** The help does not say so, but the parser refuses a repeat before it comes to `-h`. Unknown if it refuses the values. */
async function repeats(path, flag) {
  const { code, stderr } = await divebell([...path, flag, '1', flag, '2', '-h'])
  if (code === 0) return true
  return stderr.includes('cannot be used multiple times') ? false : undefined
}

async function commandsBelow(path) {
  const help = await output([...path, '-h'])
  const found = argumentsIn(help)
  for (const [flag, option] of Object.entries(found)) {
    if (option.value === 'needed') option.repeats = await repeats(path, flag)
  }
  const commands = { [['divebell', ...path].join(' ')]: found }
  for (const name of subcommandsIn(help)) Object.assign(commands, await commandsBelow([...path, name]))
  return commands
}

test('every released command takes what it took', async () => {
  const today = await commandsBelow([])
  assert.deepEqual(changesOfEach(await recorded('commands', () => today), today, commandChanges), [])
})
