// Archives that are sent with a job.
import { execFileSync } from 'node:child_process'
import { folder, input } from '../../jobs/support/files.mjs'

/** An input that unpacks to these files. The archive lists none of their folders. */
export function archive(files, target) {
  const names = Object.keys(files).join('\n')
  const bytes = execFileSync('tar', ['--create', '--gzip', '--directory', folder(files), '--files-from', '-'], { input: names })
  return input('inline', { URL: `data:application/gzip;base64,${bytes.toString('base64')}` }, target)
}
