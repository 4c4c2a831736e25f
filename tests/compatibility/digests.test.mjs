// An owner has stored digests that the release computed. They must go on admitting the same jobs.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { Client, person } from '../jobs/support/api.mjs'
import { assertCouldNotRun, divebell, json } from '../jobs/support/command.mjs'
import { file, folder } from '../jobs/support/files.mjs'
import { serve } from '../jobs/support/provider.mjs'
import { ALGORITHMS, MODULE, PRIVATE_VAULT, PUBLIC_VAULT } from './support/algorithms.mjs'
import { COMMANDS, EXAMPLES, recorded } from './support/release.mjs'

const wordCount = readFileSync(join(EXAMPLES, 'wordcount/wordcount.wasm'))
const jobFileOf = (files) => join(folder({ ...files, [MODULE]: wordCount }), 'job.yaml')

// With no worker, an admitted job only waits. Admission is where a digest counts.
const provider = await serve({ DIVEBELL_SUBMITTERS: '*' }, { args: ['--no-worker'] })
const owner = provider.user
const analyst = new Client(provider, person())
await json(['vault', 'create', PRIVATE_VAULT, '--private'], owner.cli)
await json(['vault', 'create', PUBLIC_VAULT], owner.cli)
for (const vault of [PRIVATE_VAULT, PUBLIC_VAULT]) await json(['vault', 'write', vault, file('words.txt', vault)], owner.cli)

/** Replaces the trusted algorithms, and gives their digests. */
async function trustOnly(entries, program = 'divebell') {
  const rules = file('rules.json', JSON.stringify({ allow: [analyst.address] }))
  const flags = entries.flatMap((entry) => ['--trust', entry])
  const { algorithms } = await json(['vault', 'policy', PRIVATE_VAULT, '--file', rules, ...flags], { ...owner.cli, program })
  return algorithms
}

const released = await recorded('digests', async () => {
  const entries = {}
  for (const [name, files] of Object.entries(ALGORITHMS)) {
    const [digest] = await trustOnly([jobFileOf(files)])
    entries[name] = { digest, files }
  }
  return entries
})

for (const [name, { digest, files }] of Object.entries(released)) {
  test(`the digest of ${name} is the same, and admits it`, async () => {
    const job = jobFileOf(files)
    const submit = (program) => divebell(['run', job, '--detach'], { ...analyst.cli, program })

    await trustOnly(Object.values(released).map((other) => other.digest).filter((other) => other !== digest))
    assertCouldNotRun(await submit('divebell'), /trust/)

    for (const [who, program] of Object.entries(COMMANDS)) {
      assert.deepEqual(await trustOnly([job], program), [digest], who)
      const { code, stderr } = await submit(program)
      assert.equal(code, 0, `${who}: ${stderr}`)
    }
  })
}
