// Who gets the room on a busy worker.
import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { Client, isFinal, person } from '../jobs/support/api.mjs'
import { gate, range, wasm } from '../jobs/support/files.mjs'
import { serve } from '../jobs/support/provider.mjs'

const needing = (CPU) => ({ Resources: { CPU, Memory: '64MB' } })

async function twoOwners(env) {
  const provider = await serve({ DIVEBELL_SUBMITTERS: '*', ...env })
  return [provider.user, new Client(provider, person())]
}

describe('turns', { concurrency: true }, () => {
  for (const [way, Constraints] of [['the queue', []], ['an inbox', [{ Key: 'absent', Operator: '!' }]]]) {
    test(`jobs that fit pass a large one that waits in ${way}, and it runs once it can`, async () => {
      const [[first, second], held] = [await twoOwners(), gate()]
      await first.running(await first.submit(wasm(held.step, { inputs: [held.input] })))
      const large = await first.submit(wasm('', { Priority: 1, Constraints, task: needing('2') }))
      await first.when(large, ({ open }) => open.length > 0)
      for (const who of [second, first, second]) {
        assert.equal((await who.ended(await who.submit(wasm('', { Constraints })))).state, 'completed')
      }
      assert.equal((await first.job(large)).open[0].state, 'pending')
      held.open()
      assert.equal((await first.ended(large)).state, 'completed')
    })
  }

  test('a large job is not passed over for ever by a stream of small ones', async () => {
    const [first, second] = await twoOwners()
    let isOver = false
    const stream = async (milliseconds) => {
      while (!isOver) await second.ended(await second.submit(wasm(`sleep ${milliseconds}`)))
    }
    // Their lengths differ, so that the worker is never empty by chance.
    const streams = [1700, 2300, 2900, 3700].map(stream)
    await second.ended(await second.submit(wasm('')))
    const large = await first.ended(await first.submit(wasm('', { task: needing('2') }))).finally(() => (isOver = true))
    assert.equal(large.state, 'completed')
    await Promise.all(streams)
  })

  test("one address's backlog does not keep another's job from starting", async () => {
    const [first, second] = await twoOwners({ DIVEBELL_CPU: '100m' })
    const submit = (requestId) => first.submit(wasm('sleep 2000', { Priority: 1 }), { requestId: `${requestId}` })
    const oldest = await submit('oldest')
    await first.running(oldest)
    await Promise.all(range(40).map(submit))
    await first.ended(oldest)
    assert.equal((await second.ended(await second.submit(wasm('')))).state, 'completed')
    const left = (await first.all('/api/v1/jobs')).filter((job) => !isFinal(job))
    assert.ok(left.length > 10, `only ${left.length} of the backlog were left`)
  })
})
