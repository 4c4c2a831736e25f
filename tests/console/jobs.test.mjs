import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { mkdtempSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { Client, person } from '../jobs/support/api.mjs'
import { output, until } from '../jobs/support/command.mjs'
import { SHARED, folder, gate, local, range, wasm } from '../jobs/support/files.mjs'
import { enqueue } from '../jobs/support/aws.mjs'
import { fleet, serve } from '../jobs/support/provider.mjs'
import { assertUsable, byKeyboard, confirm, download, firstColumn, go, part, press, see, signedIn } from './support/browser.mjs'

const MARKUP = '<img src=x onerror=alert(1)><b>bold</b>'
const provider = await serve({ DIVEBELL_SUBMITTERS: '*', DIVEBELL_LABELS: 'site=lab' })
const { user } = provider

test('jobs come a page at a time, and filters reach past the first page', async (t) => {
  const analyst = new Client(provider, person())
  await analyst.ended(await analyst.submit(wasm('crash now', { Name: 'oldest', Namespace: 'trials', Labels: { team: 'red' } })))
  // No node has this label, so they wait and cost nothing.
  const waiting = { Constraints: [{ Key: 'site', Operator: '=', Values: ['moon'] }], task: { Timeouts: { QueueTimeout: 3000 } } }
  const names = range(26).map((index) => `survey-${index}`)
  for (const Name of names) await analyst.submit(wasm('', { Name, ...waiting }))
  const page = await signedIn(t, analyst)
  await see(page, 'Page 1')
  assert.deepEqual(await firstColumn(page), names.slice(1).reverse())

  await byKeyboard(page, 'Next')
  await see(page, 'Page 2')
  assert.deepEqual(await firstColumn(page), ['survey-0', 'oldestteam=red'])
  assert.equal(await page.evaluate('document.activeElement.textContent'), 'Next')
  await assertUsable(page, 'jobs')

  for (const [label, value] of [['State', 'failed'], ['Namespace', 'trials'], ['Label', 'team=red']]) {
    await (label === 'State' ? page.getByLabel(label).selectOption(value) : page.getByLabel(label).fill(value))
    await press(page, 'Filter')
    await page.waitForURL(new RegExp(`${label.toLowerCase()}=`))
    await until('the one job', async () => (await firstColumn(page)).join() === 'oldestteam=red')
    await page.getByRole('link', { name: 'Clear' }).click()
    await see(page, 'survey-25')
  }
})

test('a job is followed from its first line of log to a receipt that verifies', async (t) => {
  const [held, noise, data] = [gate(), randomBytes(5_000_000), mkdtempSync(join(SHARED, 'data-'))]
  writeFileSync(join(data, 'noise.bin'), noise)
  const steps = ['say', 'begun', 'warn', 'careful', ...held.step.split(' '), 'say', 'ended', 'copy', '/data', '/outputs', 'write', '/outputs/mean.csv', 'site,mean\nlab,4.2\n']
  const id = await user.submit(wasm(steps, { Name: 'yearly-means', Labels: { study: 'rain' }, inputs: [held.input, local(data, '/data')] }))
  const page = await signedIn(t, user)
  await see(page, 'yearly-means')
  await byKeyboard(page, 'yearly-means')
  await see(page.getByRole('log'), 'begun')
  await see(part(page, 'Timeline'), 'Running')
  await assertUsable(page, 'job-running')

  held.open()
  await see(page.getByRole('log'), 'ended')
  assert.equal(await page.getByRole('log').textContent(), 'begun\nended\n')
  await see(part(page, 'Receipt'), provider.address)
  await see(part(page, 'Partitions'), 'exit 0')
  assert.match(await part(page, 'Timeline').innerText(), /Waiting.*Fetching inputs.*Preparing.*Running.*Publishing/s)
  await part(page, 'Results').getByText('outputs/mean.csv').click()
  await see(part(page, 'Results'), 'lab,4.2')
  await assertUsable(page, 'job')
  await press(page, 'stderr')
  await see(page.getByRole('log'), 'careful')

  await part(page, 'Results').getByText('outputs/noise.bin').click()
  await see(page, 'This is the first 1 KiB of 4.8 MiB.')
  const file = await download(page, 'Download outputs/noise.bin')
  assert.ok(file.name === 'noise.bin' && file.bytes.equals(noise))
  const results = folder()
  await output(['job', 'get', id, '--out', results], user.cli)
  const receipt = await download(page, 'Download receipt')
  assert.match(await output(['verify', receipt.path, results, '--provider', provider.address]), /the signature, 4 outputs/)
})

test('each partition has its own log, and a job can be stopped, rerun and deleted', async (t) => {
  const held = gate()
  const id = await user.submit(wasm(`say $BACALHAU_PARTITION_INDEX ${held.step}`, { Count: 3, inputs: [held.input] }))
  await user.running(id, 3)
  const page = await signedIn(t, user, `jobs/${id}`)
  for (const partition of [2, 1]) {
    await press(page, `v1-p${partition}-a1`)
    await see(page.getByRole('log'), String(partition))
  }
  await go(page, 'workers')
  await see(page, '0.3 of 2')
  assert.match(await page.innerText('tbody'), /local.*site=lab.*busy\s+3/s)
  await assertUsable(page, 'workers')

  await page.goBack()
  await confirm(page, 'Stop')
  await see(page.getByRole('heading', { level: 1 }), 'stopped')
  held.open()
  await confirm(page, 'Rerun')
  await see(part(page, 'Results'), 'Partition 2')
  await see(page.getByRole('heading', { level: 1 }), 'completed')
  await confirm(page, 'Delete')
  await see(page, 'The results have expired or been deleted.')
  assert.equal((await user.job(id)).resultsGone, true)
})

test('a worker that has withdrawn says from what, and why', async (t) => {
  const unwell = await serve({ DOCKER_HOST: 'unix:///absent.sock' })
  const page = await signedIn(t, unwell.user, 'workers')
  await see(page, 'Takes no containers: its Docker engine does not answer')
  assert.match(await page.innerText('tbody'), /local.*withdrawn/s)
})

test('names, labels, logs, file names and previews stay text, and hidden characters show', async (t) => {
  const name = '<img src=x onerror=alert(1)>.html'
  const steps = ['say', MARKUP, 'write', `/outputs/${name}`, `${MARKUP}\u202e\u200b`, 'write', '/outputs/fake.png', MARKUP]
  const id = await user.submit(wasm(steps, { Name: MARKUP, Labels: { note: MARKUP } }))
  await user.ended(id)
  const page = await signedIn(t, user)
  await page.getByRole('link', { name: MARKUP }).click()
  await see(page.getByRole('log'), MARKUP)
  await part(page, 'Results').getByText(`outputs/${name}`).click()
  await see(part(page, 'Results'), `${MARKUP}⟨U+202E⟩⟨U+200B⟩`)
  await part(page, 'Results').getByText('outputs/fake.png').click()
  await see(page.locator('details', { hasText: 'fake.png' }), MARKUP)
  assert.equal(await page.locator('main :is(img, b)').count(), 0)
})

test('an operator sees what waits in each queue, and redrives a dead letter', async (t) => {
  const workerless = await fleet()
  t.after(workerless.end)
  await workerless.user.submit(wasm(''))
  await enqueue(workerless.queue('dead-letters'), ['not a message'])
  const page = await signedIn(t, workerless.user, 'queues')
  await see(part(page, 'Dead letters'), 'a message that cannot be read')
  await page.getByRole('row', { name: /^executions-default 1 0 0$/ }).waitFor()
  await assertUsable(page, 'queues')
  await confirm(page, 'Redrive')
  await see(page, '1 letter sent round again.')
  await see(part(page, 'Dead letters'), 'There are none.')
})
