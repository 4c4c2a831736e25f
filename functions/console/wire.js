// The API's answers, as far as the console reads them. Times are milliseconds since 1970. Only the type checker loads this.

/**
 * @template T
 * @typedef {{ items: T[], next: string | null }} Page
 */

/** @typedef {{ millicores: number, memoryBytes: number, diskBytes: number, gpus: number }} Resources */
/** @typedef {{ path: string, size: number, sha256: string }} ResultFile */
/** @typedef {{ execution: Execution, files: ResultFile[] }} ResultSet */
/** @typedef {{ files: number, bytes: number }} Tally */
/** @typedef {{ at: number, execution: string | null, message: string }} HistoryLine */
/** @typedef {{ name: string, ready: number, inflight: number, waiting: number }} Queue */
/** @typedef {{ id: string, at: number, reason: string, job: string | null }} DeadLetter */
/** @typedef {{ redriven: number, dropped: string[], kept: string[], more: boolean }} Redriven */

/**
 * @typedef {object} Execution
 * @property {string} id
 * @property {number} partition
 * @property {'pending' | 'active' | 'ended'} state
 * @property {string | null} node
 * @property {[string, number][]} phases When each began.
 * @property {number | null} endedAt
 * @property {string | null} cause
 * @property {string | null} reason
 * @property {number | null} exitCode
 */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string | null} name
 * @property {string} namespace
 * @property {Record<string, string>} labels
 * @property {string} environment
 * @property {string} type
 * @property {string} engine
 * @property {number} count
 * @property {number} completed
 * @property {Resources} resources
 * @property {number} version
 * @property {string} state
 * @property {string} reason
 * @property {number} createdAt
 * @property {number | null} finishedAt
 * @property {number | null} resultsExpireAt
 * @property {boolean} resultsGone
 * @property {number | null} reviewUntil
 * @property {{ state: string, place?: string, reason?: string } | null} publication
 * @property {Execution | null} last
 * @property {Execution[]} open
 */

/**
 * @typedef {object} Statement
 * @property {string} provider
 * @property {string} consumer
 * @property {string | null} algorithm
 * @property {string | null} image
 * @property {string | null} parameters
 * @property {{ name: string, commitment: string | null }[]} inputs
 * @property {ResultFile[]} outputs
 */

/**
 * @typedef {object} Worker
 * @property {string} id
 * @property {string[]} pools
 * @property {string[]} engines
 * @property {Record<string, string>} labels
 * @property {Resources} capacity
 * @property {Resources} used
 * @property {number} running
 * @property {boolean} draining
 * @property {boolean} alive
 * @property {{from: string, reason: string}[]} outages
 * @property {number} lastSeen
 */

/**
 * @typedef {object} Review
 * @property {string} job
 * @property {number} version
 * @property {string} consumer
 * @property {string[]} datasets
 * @property {string} algorithm
 * @property {string} program
 * @property {string} reason
 * @property {Tally} tally
 * @property {number} until
 * @property {string[]} waitingFor
 * @property {string | null} algorithmSha256
 * @property {string | null} image
 * @property {string | null} parameters
 * @property {Run | null} run
 */

/**
 * @typedef {object} AuditEntry
 * @property {string} dataset
 * @property {string} job
 * @property {string} consumer
 * @property {string} algorithm
 * @property {string} program
 * @property {number} submittedAt
 * @property {string} state
 * @property {string} reason
 * @property {Tally | null} released
 * @property {ResultFile[]} files
 * @property {Run | null} run
 * @property {{ verdict: string, by: string, at: number }[]} decisions
 * @property {{ to: string, path: string | null, bytes: number }[]} received
 * @property {boolean} moreReceived
 * @property {string[]} previewedBy
 */

/**
 * @typedef {object} Run What a job was admitted with.
 * @property {{ text: string, size: number }} parameters
 * @property {{ text: string, size: number } | null} parameterFile
 * @property {{ dataset: string, fileCount: number, files: { name: string }[] }[]} datasets
 * @property {boolean} network
 * @property {boolean} onChain
 * @property {string | null} publishedTo
 * @property {boolean} isAbridged
 */

/**
 * @typedef {object} Vault
 * @property {string} vault
 * @property {string} owner
 * @property {boolean} private
 * @property {number | null} cache_duration Minutes.
 * @property {Rules | null} rules
 */

/**
 * @typedef {object} Rules
 * @property {string[]} allow
 * @property {string[]} deny
 * @property {string[]} algorithms
 * @property {boolean} network
 * @property {boolean} publicResults
 * @property {OutputPolicy} output
 */

/**
 * @typedef {object} OutputPolicy
 * @property {number | null} maxBytes
 * @property {number | null} maxFiles
 * @property {string[] | null} fileTypes
 * @property {'release' | 'withhold'} logs
 * @property {{ runBytes: number } | null} copyCheck
 * @property {{ image: string }[]} filters
 * @property {{ deadlineSeconds: number } | null} review
 * @property {{ jobs: number | null, bytes: number | null }} budget
 */

/**
 * @typedef {object} VaultEvent
 * @property {string} cid
 * @property {string} filename
 * @property {number} size
 * @property {number} timestamp Seconds.
 * @property {boolean} is_archived
 * @property {boolean} is_pinned
 */

export {}
