// One command as the client of one provider. It keeps the fields of each JSON output, under the name of its step.
import assert from 'node:assert/strict'
import { person } from '../../jobs/support/api.mjs'
import { divebell } from '../../jobs/support/command.mjs'
import { folder } from '../../jobs/support/files.mjs'
import { fieldsOf } from './outputs.mjs'

export class Session {
  cwd = folder()
  outputs = {}

  constructor(program, provider) {
    this.program = program
    this.provider = provider
  }

  /** Somebody with a new key, unless one is named. `endpoint` is null for one who uses no provider. */
  user({ keyFile = person().keyFile, endpoint = this.provider.url } = {}) {
    const env = { DIVEBELL_KEY_FILE: keyFile, DIVEBELL_ENDPOINT: endpoint ?? undefined }
    const exits = async (code, args) => {
      const ran = await divebell(args, { program: this.program, cwd: this.cwd, env })
      assert.equal(ran.code, code, `${args.join(' ')}: ${ran.stderr}`)
      return ran.stdout
    }
    const json = async (args, code = 0) => JSON.parse(await exits(code, ['--json', ...args]))
    const step = async (name, args, code) => this.keep(name, await json(args, code))
    return { exits, json, step }
  }

  keep(name, output) {
    assert.ok(!(name in this.outputs), `two steps are called ${name}`)
    this.outputs[name] = fieldsOf(output)
    return output
  }

  /** For an answer that races with the scheduler: which of its fields are null depends on who was first. */
  keepNames(name, output) {
    this.keep(name, Object.fromEntries(Object.keys(output).map((key) => [key, null])))
    return output
  }
}
