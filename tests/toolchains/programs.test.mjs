// Programs that nobody here wrote: CPython, gofmt, Yosys and a component of componentize-py's.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { cpSync, readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { test } from 'node:test'
import { assertCouldNotRun, assertEnded, divebell, run, tool } from '../jobs/support/command.mjs'
import { folder, local, tree, wasm } from '../jobs/support/files.mjs'
import { serve } from '../jobs/support/provider.mjs'

const { CPYTHON, PACKAGES } = process.env
/** A debug build takes minutes to compile the largest. */
const PATIENT = { timeout: 3_600_000 }

const runModule = (path, words, { Memory = '512MB', inputs } = {}) =>
  run(wasm(words, { module: local(path, '/program.wasm'), inputs, task: { Resources: { CPU: '1', Memory } } }), PATIENT)

test('CPython reads a table, uses SQLite and writes a result, embedded and at a provider', async () => {
  const script = `
import csv, json, sqlite3, sys
db = sqlite3.connect(":memory:")
db.execute("create table visits (site, count integer)")
db.executemany("insert into visits values (?, ?)", csv.reader(open("/inputs/made-up.csv")))
with open("/outputs/totals.json", "w") as totals:
    json.dump(dict(db.execute("select site, sum(count) from visits group by site")), totals)
print(sys.platform)
sys.exit(3)`
  const inputs = folder({ 'made-up.csv': 'a,1\nb,2\na,4\n', 'main.py': script })
  const provider = await serve()
  for (const where of [{}, provider.user.cli]) {
    const out = folder()
    assertEnded(await divebell(['wasm', 'run', '--cpu', '1', '--out', out, '-i', inputs, CPYTHON, '/inputs/main.py'], { ...PATIENT, ...where }), 3)
    assert.deepEqual(tree(out), { stdout: 'wasi\n', stderr: '', exitCode: '3', 'outputs/totals.json': '{"a": 5, "b": 2}' })
  }
  await provider.process.end()
  assertCouldNotRun(await runModule(CPYTHON, ['-c', 'bytearray(100_000_000)'], { Memory: '64MB' }), /ran out of memory/)
})

test('gofmt, built for WASI, formats as the native one does', async () => {
  const module = join(folder(), 'gofmt.wasm')
  await tool('go', ['build', '-o', module, 'cmd/gofmt'], { ...PATIENT, env: { GOOS: 'wasip1', GOARCH: 'wasm' } })
  const untidy = readFileSync(join(PACKAGES, 'go/src/sort/sort.go'), 'utf8').replaceAll('\t', '   ')
  const inputs = folder({ 'sort.go': untidy })
  const ran = await runModule(module, ['/inputs/sort.go'], { inputs: [local(inputs, '/inputs')] })
  assertEnded(ran, 0)
  assert.equal(ran.files.stdout, await tool(join(PACKAGES, 'go/bin/gofmt'), [join(inputs, 'sort.go')]))
  assert.notEqual(ran.files.stdout, untidy)
})

test('a Python component reads and writes files, has no network, and meets its memory limit', async () => {
  const source = folder()
  cpSync(join(import.meta.dirname, 'component'), source, { recursive: true })
  await tool('componentize-py', ['-d', 'wit', '-w', 'divebell:test/command', 'componentize', 'app', '-o', 'app.wasm'], { ...PATIENT, cwd: source })
  const python = (code, more) => runModule(join(source, 'app.wasm'), [code], more)

  const inputs = [local(folder({ numbers: '[1, 2, 3]' }), '/inputs')]
  const sum = await python('with open("/outputs/sum", "w") as out: print(sum(json.load(open("/inputs/numbers"))), file=out)\nprint("done")', { inputs })
  assert.deepEqual(sum.files, { stdout: 'done\n', stderr: '', exitCode: '0', 'outputs/sum': '6\n' })

  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1').unref()
  await once(server, 'listening')
  const attempts = ['open("/inputs/numbers", "w")', `socket.socket().connect(("127.0.0.1", ${server.address().port}))`, 'socket.getaddrinfo("localhost", 80)']
  const tried = await python(attempts.map((attempt) => `try: ${attempt}; print("worked")\nexcept OSError: print("refused")`).join('\n'), { inputs })
  assert.equal(tried.files.stdout, 'refused\n'.repeat(3), tried.stderr)

  assertCouldNotRun(await python('bytearray(200_000_000)', { Memory: '128MB' }), /ran out of memory/)
})

test('Yosys, which is C++ with exceptions, evaluates a circuit and reports a mistake', async () => {
  const inputs = [local(folder({ 'adder.v': 'module adder(input [3:0] a, b, output [4:0] y); assign y = a + b; endmodule' }), '/inputs')]
  const yosys = (script) => runModule(join(PACKAGES, 'yowasp_yosys/yosys.wasm'), ['-p', `read_verilog /inputs/adder.v; ${script}`], { inputs })
  const added = await yosys('proc; eval -set a 9 -set b 8 -show y; write_json /outputs/adder.json')
  assertEnded(added, 0)
  assert.match(added.files.stdout, /Eval result: \\y = 5'10001/)
  assert.deepEqual(Object.keys(JSON.parse(added.files['outputs/adder.json']).modules), ['adder'])
  assertEnded(await yosys('no_such_command'), 1, /No such command: no_such_command/)
})
