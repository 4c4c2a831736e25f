// The release's routes and their JSON.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { output } from '../jobs/support/command.mjs'
import { serve } from '../jobs/support/provider.mjs'
import { apiChanges, reduce, withoutNames } from './support/openapi.mjs'
import { changesOfEach, lost, recorded } from './support/release.mjs'

test('the router has every released route', async () => {
  const methods = {}
  for (const line of (await output(['routes'])).trim().split('\n')) {
    const [method, path] = withoutNames(line).split(' ')
    methods[path] = [...(methods[path] ?? []), method]
  }
  assert.deepEqual(changesOfEach(await recorded('routes', () => methods), methods, lost), [])
})

test('a request that was valid stays valid, and an answer keeps its fields', async () => {
  const provider = await serve()
  const today = reduce(await (await fetch(`${provider.url}/spec`)).json())
  const operations = await recorded('operations', () => today.operations)
  const schemas = await recorded('schemas', () => today.schemas)
  assert.deepEqual(apiChanges({ operations, schemas }, today), [])
})
