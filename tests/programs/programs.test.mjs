// Other people's programs at the default limits, on made-up data.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { describe, test } from 'node:test'
import { assertEnded, divebell } from '../jobs/support/command.mjs'
import { file, folder, range, tree } from '../jobs/support/files.mjs'
import { serve } from '../jobs/support/provider.mjs'

// Each town has 100 sales: of 1, 2 and 4.
const TOWNS = ['Ash', 'Birch', 'Cedar']
const sale = (n) => `2024-0${1 + (n % 5)}-15,${TOWNS[n % 3]},${2 ** (n % 3)}\n`
const SALES = file('sales.csv', `day,town,amount\n${range(300).map(sale).join('')}`)
const TOTALS = 'town,amount\nAsh,100\nBirch,200\nCedar,400\n'

const { user } = await serve()

function sizeOfPng(bytes) {
  assert.equal(bytes.toString('latin1', 1, 4), 'PNG')
  return [bytes.readUInt32BE(16), bytes.readUInt32BE(20)]
}

for (const [place, options] of Object.entries({ embedded: undefined, 'at a provider': user.cli })) {
  async function run(program, script) {
    const out = folder()
    const inputs = ['-i', SALES, '-i', `${join(import.meta.dirname, 'scripts')}:/code`]
    const ran = await divebell(['docker', 'run', '--out', out, ...inputs, process.env.PROGRAMS_IMAGE, program, `/code/${script}`], options)
    assertEnded(ran, 0)
    const { stdout, stderr } = tree(out)
    // A library that finds no home, cache or shared memory says so here, and then does without.
    assert.equal(stderr.replace(/^Matplotlib is building the font cache.*\n/, ''), '')
    return { stdout, outputs: tree(join(out, 'outputs'), null) }
  }

  describe(place, { concurrency: 2 }, () => {
    test('pandas', async () => {
      const { stdout, outputs } = await run('python3', 'totals.py')
      assert.deepEqual([stdout, String(outputs['totals.csv'])], ['5\n', TOTALS])
    })

    test('scikit-learn, with several processes', async () => {
      const { stdout } = await run('python3', 'model.py')
      assert.deepEqual(JSON.parse(stdout), { plane: [2, -3, 5, 7], scores: [1, 1, 1, 1], fittedElsewhere: true })
    })

    test('matplotlib', async () => {
      const { stdout, outputs } = await run('python3', 'chart.py')
      assert.deepEqual(sizeOfPng(outputs['chart.png']), [400, 300])
      const heights = JSON.parse(stdout)
      assert.deepEqual(heights.map((height) => Math.round((10 * height) / heights[1])), [5, 10, 20])
    })

    test('DuckDB, spilling to disk', async () => {
      const { rows, total, spilled } = JSON.parse((await run('python3', 'spill.py')).stdout)
      assert.deepEqual([rows, total], [40e6, (40e6 * (40e6 - 1)) / 2])
      assert.ok(spilled > 100e6, `only ${spilled} bytes went to disk`)
    })

    test('R, with plots', async () => {
      const { stdout, outputs } = await run('Rscript', 'trend.R')
      assert.deepEqual([stdout, String(outputs['totals.csv'])], ['4 3', TOTALS])
      assert.deepEqual(sizeOfPng(outputs['totals.png']), [400, 300])
      assert.match(outputs['Rplots.pdf'].toString('latin1'), /^%PDF-.*\/Count 1 /s)
    })
  })
}
