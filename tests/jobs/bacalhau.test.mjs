// What Bacalhau's users write: placeholders in job files, and its forms of `docker run` and `wasm run`.
import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { describe, test } from 'node:test'
import { person } from './support/api.mjs'
import { assertCouldNotRun, assertEnded, divebell, json, output, run } from './support/command.mjs'
import { BUSYBOX, PROBE, file, folder, inline, jobFile, tree, wasm } from './support/files.mjs'
import { serve } from './support/provider.mjs'

const { user } = await serve({ DIVEBELL_LABELS: 'zone=north,racks=3' })
const DAY = file(
  'day.yaml',
  `Type: batch
Count: {{or (index . "count") "1"}}  # {{.unused}}
Tasks:
  - Name: main
    Engine:
      Type: wasm
      Params:
        EntryModule: /probe.wasm
        Parameters:
          - say
          - {{.day}}
    InputSources: [${JSON.stringify(inline(readFileSync(PROBE), '/probe.wasm'))}]
    Resources: {CPU: 0.005}
`
)
const AWKWARD = `it's "monday": [1]\n          - crash # {{.count}}`
const dryRun = async (...args) => JSON.parse(await output(['docker', 'run', '--dry-run', ...args]))
const parametersOf = (job) => job.Tasks[0].Engine.Params.Parameters

const sized = (...bytes) => [bytes.length, ...bytes]
const named = (text) => sized(...Buffer.from(text))
const moduleOf = (...sections) => Buffer.from([0, 97, 115, 109, 1, 0, 0, 0, ...sections.flatMap(([id, ...bytes]) => [id, ...sized(...bytes)])])
// (func (export "status") (result i32) i32.const 17)
const LIBRARY = moduleOf([1, 1, 0x60, 0, 1, 0x7f], [3, 1, 0], [7, 1, ...named('status'), 0, 0], [10, 1, ...sized(0, 0x41, 17, 0x0b)])
// (func (export "_start") (call $proc_exit (call $status))), with `status` imported from `name`.
const importerOf = (name) =>
  moduleOf(
    [1, 3, 0x60, 0, 1, 0x7f, 0x60, 1, 0x7f, 0, 0x60, 0, 0],
    [2, 2, ...named(name), ...named('status'), 0, 0, ...named('wasi_snapshot_preview1'), ...named('proc_exit'), 0, 1],
    [3, 1, 2],
    [5, 1, 0, 1],
    [7, 2, ...named('_start'), 0, 2, ...named('memory'), 2, 0],
    [10, 1, ...sized(0, 0x10, 0, 0x10, 1, 0x0b)]
  )

describe('placeholders', { concurrency: 3 }, () => {
  test('a value arrives as the text that it is, embedded and at a provider', async () => {
    for (const options of [undefined, user.cli]) {
      assert.equal(await output(['run', DAY, '-V', `day=${AWKWARD}`], options), `${AWKWARD}\n`)
    }
  })

  test('values come from pairs and from the environment, and pairs win', async () => {
    const env = { day: 'sunday', count: '3' }
    const count = async (...args) => (await json(['job', 'validate', DAY, ...args], { env })).rules.count
    assert.deepEqual([await count('-E', 'day'), await count('-E', '*'), await count('-E', '*', '-V', 'day=a,count=4')], [1, 3, 4])
    assert.equal(await output(['job', 'run', DAY, '--template-envs', '^day$', '--follow'], { env }), 'sunday\n')
  })

  test('an unfilled one is named, and so is a value that fills none', async () => {
    assertCouldNotRun(await run(DAY, { env: { day: 'sunday' } }), /day\.yaml:11:13: the placeholder {{\.day}} has no value; give -V day=/)
    assertEnded(await divebell(['validate', DAY, '-V', 'day=a', '-V', 'cuont=2']), 0, /-V cuont fills nothing/)
    assertEnded(await divebell(['validate', DAY, '-V', 'day']), 1, /-V expects NAME=VALUE/)
    const { warnings } = await user.ok('POST', '/api/v1/jobs', { job: wasm(['say', '{{.day}}']) })
    assert.match(warnings.join(), /the placeholder {{\.day}} was not filled/)
  })

  test("a program's own braces still reach it", async () => {
    assert.equal((await run(wasm(['say', '{{ name }}']))).stdout, '{{ name }}\n')
    const job = jobFile(wasm(['say', '{{.State.Running}}']))
    assertCouldNotRun(await run(job), /is not supported.*--no-template/)
    assert.equal(await output(['run', job, '--no-template'], user.cli), '{{.State.Running}}\n')
  })

  test('a batch is filled, and other values make other jobs', async () => {
    const line = JSON.stringify(wasm(['say', '{{.day}}'], { Count: 7, Labels: { day: '{{.day}}' } })).replace('"Count":7', '"Count":{{.n}}')
    const batch = file('jobs.jsonl', line)
    assertEnded(await divebell(['batch', 'submit', batch, '-V', 'n=2'], user.cli), 1, /jobs\.jsonl:1: the placeholder {{\.day}} has no value/)
    const sent = async (day) => (await json(['batch', 'submit', batch, '-V', `n=2,day=${day}`], user.cli)).sent
    assert.deepEqual([await sent('first'), await sent('first'), await sent('second')], [1, 0, 1])
    await output(['batch', 'status', batch, '--wait', '-V', 'n=2,day=first'], user.cli)
    const [job] = await user.all('/api/v1/jobs', { label: 'day=first' })
    assert.equal(job.completed, 2)
  })

  test('a vault trusts a job file with the values given', async () => {
    const policy = (...args) => json(['vault', 'policy', 'lab.days', ...args], user.cli)
    await output(['vault', 'create', 'lab.days', '--private'], user.cli)
    assertEnded(await divebell(['vault', 'policy', 'lab.days', '--trust', DAY], user.cli), 1, /{{\.day}} has no value/)
    await policy('--allow', person().address, '--trust', DAY, '-V', 'day=monday')
    const written = file('monday.json', await output(['run', DAY, '--dry-run', '-V', 'day=monday']))
    assert.equal((await policy('--trust', written)).algorithms.length, 1)
    assert.equal((await policy('--trust', DAY, '-V', 'day=friday')).algorithms.length, 2)
  })
})

describe('one line', { concurrency: 3 }, () => {
  test('a -- after the image is dropped, and our flags may stand before it', async () => {
    assert.equal(await output(['docker', 'run', BUSYBOX, '--', 'echo', 'hi', '--', '--cpu']), 'hi -- --cpu\n')
    assert.equal(await output(['docker', 'run', BUSYBOX, '-e', 'A=b', '--network=none', '--', 'sh', '-c', 'echo $A']), 'b\n')
    assert.equal(await output(['wasm', 'run', PROBE, '--', 'say', 'hi']), 'hi\n')
  })

  test("whatever else follows the image stays the program's", async () => {
    for (const line of ['rm -- -a', '--theirs -- a', '-e A=b grep -- a', 'a --network full', '--network=full']) {
      assert.deepEqual(parametersOf(await dryRun('app', ...line.split(' '))), line.split(' '))
    }
    assertEnded(await divebell(['docker', 'run', '--dry-run', 'app', 'sleep', '9', '--queue-timeout', '5']), 0, /--queue-timeout comes after app/)
    assert.equal((await divebell(['docker', 'run', '--dry-run', 'app', '--', 'sleep', '--timeout', '5'])).stderr, '')
  })

  test('--network may have a type', async () => {
    const types = { '--network': 'Bridge', '--network=full': 'full', '--network None --cpu 1': 'None' }
    for (const [flags, type] of Object.entries(types)) {
      const [task] = (await dryRun(...flags.split(' '), 'app', 'a')).Tasks
      assert.deepEqual([task.Network.Type, task.Engine.Params.Image], [type, 'app'])
    }
    assertCouldNotRun(await divebell(['docker', 'run', '--network=host', 'app']), /use Bridge/)
  })

  test('inputs in the long form, result paths, labels and constraints take effect', async () => {
    const out = folder()
    const flags = ['-i', `src=${folder({ a: 'A' })},dst=/in`, '-o', '/results:/kept', '-p', 'local', '-l', 'team=a,night', '--target=all']
    const where = ['--constraints', 'zone in (north,south),racks gt 2', '-s', '!spot', '--queue-timeout', '50']
    const id = await output(['wasm', 'run', ...flags, ...where, '--id-only', '--out', out, PROBE, 'copy', '/in', '/kept'], user.cli)
    assert.deepEqual(Object.entries(tree(out)).filter(([path]) => path.endsWith('results/a')).map(([, text]) => text), ['A'])
    const { labels, constraints, timeouts } = await user.job(id.trim())
    assert.deepEqual([labels, constraints.length, timeouts.queueSeconds], [{ team: 'a', night: '' }, 3, 50])
    assertCouldNotRun(await divebell(['wasm', 'run', '--constraints', 'zone=south', PROBE]), /zone/)
  })

  test('the job that --dry-run prints runs from the same folder', async () => {
    const cwd = folder({ 'data/a': 'A' })
    const stdin = await output(['wasm', 'run', '--dry-run', '-i', 'data', PROBE, 'cat', '/inputs/a'], { cwd })
    assert.equal(await output(['run', '-'], { cwd, stdin }), 'A')
  })

  test('a module may have a target, or be an input', async () => {
    assert.equal(await output(['wasm', 'run', '--entry-point', '_start', `${PROBE}:/app/a.wasm`, 'say', 'a']), 'a\n')
    assert.equal(await output(['wasm', 'run', '-i', `${PROBE}:/app/b.wasm`, '/app/b.wasm', 'say', 'b']), 'b\n')
  })

  test('a module that is imported by the name of an input is linked, unless that is the parameters', async () => {
    const library = file('library.wasm', LIBRARY)
    const runWith = (name, ...flags) => divebell(['wasm', 'run', ...flags, file('main.wasm', importerOf(name))])
    assertEnded(await runWith('library.wasm', '-i', `${library}:/library.wasm`), 17)
    assertEnded(await runWith('/lib/a.wasm', '-i', `${library}:/lib/a.wasm`), 17)
    assertEnded(await runWith('library', '-I', library), 17)
    assertCouldNotRun(await runWith('parameters.json', '-i', `${library}:/parameters.json`), /unknown import/)
  })

  test("a URL's target that looks like a file is said to be a folder", async () => {
    const ran = await divebell(['docker', 'run', '--dry-run', '-i', 'https://origin.test/a.csv:/data/a.csv', 'app'])
    assertEnded(ran, 0, /the file is \/data\/a\.csv\/a\.csv/)
  })

  test('a failure keeps its exit code when nobody reads the JSON', async () => {
    // The pipe's only reader has ended before the command starts.
    const closed = (...args) => divebell(['-c', 'exec > >(:); wait $!; exec divebell --json "$@"', 'bash', ...args], { program: 'bash' })
    assertEnded(await closed('run', jobFile(wasm('exit 3'))), 3)
    assertCouldNotRun(await closed('run', jobFile(wasm('crash now'))), /the job failed/)
    assertEnded(await closed('run', jobFile(wasm('say a'))), 0)
  })
})
