;; A WASI 0.2 command that prints a line. Each of its other functions tries one thing, and returns 0 if that worked, or
;; else 100 plus the place of WASI's error among its kind.
(component
  (import "wasi:io/error@0.2.0" (instance $error (export "error" (type (sub resource)))))
  (alias export $error "error" (type $io-error))
  (import "wasi:io/poll@0.2.0" (instance $poll
    (export "pollable" (type $own (sub resource)))
    (export "[method]pollable.block" (func (param "self" (borrow $own))))))
  (alias export $poll "pollable" (type $pollable))
  (import "wasi:io/streams@0.2.0" (instance $streams
    (export "error" (type $error (eq $io-error)))
    (export "output-stream" (type $stream (sub resource)))
    (type $cases (variant (case "last-operation-failed" (own $error)) (case "closed")))
    (export "stream-error" (type $failure (eq $cases)))
    (export "[method]output-stream.blocking-write-and-flush"
      (func (param "self" (borrow $stream)) (param "contents" (list u8)) (result (result (error $failure)))))))
  (alias export $streams "output-stream" (type $output-stream))
  (import "wasi:cli/stdout@0.2.0" (instance $stdout
    (export "output-stream" (type $stream (eq $output-stream)))
    (export "get-stdout" (func (result (own $stream))))))
  (import "wasi:clocks/monotonic-clock@0.2.0" (instance $clock
    (export "pollable" (type $timer (eq $pollable)))
    (export "subscribe-duration" (func (param "when" u64) (result (own $timer))))))
  (import "wasi:filesystem/types@0.2.0" (instance $files
    (export "descriptor" (type $file (sub resource)))
    (type $errors (enum
      "access" "would-block" "already" "bad-descriptor" "busy" "deadlock" "quota" "exist" "file-too-large"
      "illegal-byte-sequence" "in-progress" "interrupted" "invalid" "io" "is-directory" "loop" "too-many-links"
      "message-size" "name-too-long" "no-device" "no-entry" "no-lock" "insufficient-memory" "insufficient-space"
      "not-directory" "not-empty" "not-recoverable" "unsupported" "no-tty" "no-such-device" "overflow"
      "not-permitted" "pipe" "read-only" "invalid-seek" "text-file-busy" "cross-device"))
    (export "error-code" (type $error (eq $errors)))
    (type $following (flags "symlink-follow"))
    (export "path-flags" (type $path-flags (eq $following)))
    (type $opening (flags "create" "directory" "exclusive" "truncate"))
    (export "open-flags" (type $open-flags (eq $opening)))
    (type $rights (flags "read" "write" "file-integrity-sync" "data-integrity-sync" "requested-write-sync" "mutate-directory"))
    (export "descriptor-flags" (type $flags (eq $rights)))
    (export "[method]descriptor.open-at"
      (func (param "self" (borrow $file)) (param "path-flags" $path-flags) (param "path" string)
        (param "open-flags" $open-flags) (param "flags" $flags) (result (result (own $file) (error $error)))))
    (export "[method]descriptor.write"
      (func (param "self" (borrow $file)) (param "buffer" (list u8)) (param "offset" u64) (result (result u64 (error $error)))))))
  (alias export $files "descriptor" (type $descriptor))
  (import "wasi:filesystem/preopens@0.2.0" (instance $preopens
    (export "descriptor" (type $folder (eq $descriptor)))
    (export "get-directories" (func (result (list (tuple (own $folder) string)))))))
  (import "wasi:sockets/network@0.2.0" (instance $network
    (type $errors (enum
      "unknown" "access-denied" "not-supported" "invalid-argument" "out-of-memory" "timeout"
      "concurrency-conflict" "not-in-progress" "would-block" "invalid-state" "new-socket-limit"
      "address-not-bindable" "address-in-use" "remote-unreachable" "connection-refused" "connection-reset"
      "connection-aborted" "datagram-too-large" "name-unresolvable" "temporary-resolver-failure"
      "permanent-resolver-failure"))
    (export "error-code" (type (eq $errors)))
    (type $families (enum "ipv4" "ipv6"))
    (export "ip-address-family" (type (eq $families)))))
  (alias export $network "error-code" (type $network-error))
  (alias export $network "ip-address-family" (type $address-family))
  (import "wasi:sockets/tcp@0.2.0" (instance $tcp-types (export "tcp-socket" (type (sub resource)))))
  (alias export $tcp-types "tcp-socket" (type $tcp-socket))
  (import "wasi:sockets/tcp-create-socket@0.2.0" (instance $tcp
    (export "tcp-socket" (type $socket (eq $tcp-socket)))
    (export "error-code" (type $error (eq $network-error)))
    (export "ip-address-family" (type $family (eq $address-family)))
    (export "create-tcp-socket" (func (param "address-family" $family) (result (result (own $socket) (error $error)))))))
  (import "wasi:sockets/udp@0.2.0" (instance $udp-types (export "udp-socket" (type (sub resource)))))
  (alias export $udp-types "udp-socket" (type $udp-socket))
  (import "wasi:sockets/udp-create-socket@0.2.0" (instance $udp
    (export "udp-socket" (type $socket (eq $udp-socket)))
    (export "error-code" (type $error (eq $network-error)))
    (export "ip-address-family" (type $family (eq $address-family)))
    (export "create-udp-socket" (func (param "address-family" $family) (result (result (own $socket) (error $error)))))))

  ;; Answers land at 0, texts start at 100, and what WASI allocates at 8192.
  (core module $heap
    (memory (export "memory") 2)
    (global $next (mut i32) (i32.const 8192))
    (func (export "realloc") (param i32 i32 i32 i32) (result i32)
      (global.get $next)
      (global.set $next (i32.add (global.get $next) (i32.const 256)))))
  (core instance $heap (instantiate $heap))
  (alias core export $heap "memory" (core memory $memory))
  (alias core export $heap "realloc" (core func $realloc))
  (core func $block (canon lower (func $poll "[method]pollable.block")))
  (core func $print (canon lower (func $streams "[method]output-stream.blocking-write-and-flush") (memory $memory)))
  (core func $stdout (canon lower (func $stdout "get-stdout")))
  (core func $timer (canon lower (func $clock "subscribe-duration")))
  (core func $open (canon lower (func $files "[method]descriptor.open-at") (memory $memory)))
  (core func $write (canon lower (func $files "[method]descriptor.write") (memory $memory)))
  (core func $folders (canon lower (func $preopens "get-directories") (memory $memory) (realloc $realloc)))
  (core func $tcp (canon lower (func $tcp "create-tcp-socket") (memory $memory)))
  (core func $udp (canon lower (func $udp "create-udp-socket") (memory $memory)))

  (core module $main
    (import "heap" "memory" (memory 2))
    (import "wasi" "block" (func $block (param i32)))
    (import "wasi" "print" (func $print (param i32 i32 i32 i32)))
    (import "wasi" "stdout" (func $stdout (result i32)))
    (import "wasi" "timer" (func $timer (param i64) (result i32)))
    (import "wasi" "open" (func $open (param i32 i32 i32 i32 i32 i32 i32)))
    (import "wasi" "write" (func $write (param i32 i32 i32 i64 i32)))
    (import "wasi" "folders" (func $folders (param i32)))
    (import "wasi" "tcp" (func $tcp (param i32 i32)))
    (import "wasi" "udp" (func $udp (param i32 i32)))
    (data (i32.const 100) "hello\n")

    (func $status (result i32)
      (select (i32.add (i32.const 100) (i32.load8_u (i32.const 4))) (i32.const 0) (i32.load8_u (i32.const 0))))
    ;; The folder whose name has this letter after its slash.
    (func $folder (param $letter i32) (result i32) (local $entry i32)
      (call $folders (i32.const 0))
      (local.set $entry (i32.load (i32.const 0)))
      (loop $next
        (if (i32.ne (i32.load8_u offset=1 (i32.load offset=4 (local.get $entry))) (local.get $letter))
          (then (local.set $entry (i32.add (local.get $entry) (i32.const 12))) (br $next))))
      (i32.load (local.get $entry)))
    ;; Makes a file named hello in it.
    (func $create (param $folder i32) (result i32)
      (call $open (local.get $folder) (i32.const 0) (i32.const 100) (i32.const 5) (i32.const 1) (i32.const 2) (i32.const 0))
      (call $status))
    (func $save (param $folder i32) (result i32)
      (if (call $create (local.get $folder)) (then (return (call $status))))
      (call $write (i32.load (i32.const 4)) (i32.const 100) (i32.const 6) (i64.const 0) (i32.const 0))
      (call $status))

    (func (export "say") (result i32)
      (call $print (call $stdout) (i32.const 100) (i32.const 6) (i32.const 0))
      (call $status))
    (func (export "shout") (result i32) (local $stream i32) (local $count i32)
      (local.set $stream (call $stdout))
      (loop $again
        (call $print (local.get $stream) (i32.const 65536) (i32.const 4000) (i32.const 0))
        (br_if $again (i32.lt_u (local.tee $count (i32.add (local.get $count) (i32.const 1))) (i32.const 250))))
      (call $status))
    (func (export "spin") (result i32) (loop $again (br $again)) (unreachable))
    (func (export "sleep") (result i32) (call $block (call $timer (i64.const 3600000000000))) (i32.const 0))
    (func (export "grow") (result i32) (i32.lt_s (memory.grow (i32.const 2000)) (i32.const 0)))
    (func (export "hoard") (result i32) (local $folder i32)
      (local.set $folder (call $folder (i32.const 0x6f)))
      (loop $again (br_if $again (i32.eqz (call $create (local.get $folder)))))
      (call $status))
    (func (export "write-output") (result i32) (call $save (call $folder (i32.const 0x6f))))
    (func (export "write-input") (result i32) (call $save (call $folder (i32.const 0x69))))
    (func (export "fill") (result i32) (local $file i32) (local $at i64)
      (drop (call $create (call $folder (i32.const 0x6f))))
      (local.set $file (i32.load (i32.const 4)))
      (loop $again
        (call $write (local.get $file) (i32.const 65536) (i32.const 65536) (local.get $at) (i32.const 0))
        (br_if $again (i64.lt_u (local.tee $at (i64.add (local.get $at) (i64.const 65536))) (i64.const 20000000))))
      (i32.const 0))
    (func (export "open-tcp") (result i32) (call $tcp (i32.const 0) (i32.const 0)) (call $status))
    (func (export "open-udp") (result i32) (call $udp (i32.const 0) (i32.const 0)) (call $status))
    (func (export "one") (result i32) (i32.const 1)))
  (core instance $main (instantiate $main
    (with "heap" (instance $heap))
    (with "wasi" (instance
      (export "block" (func $block)) (export "print" (func $print)) (export "stdout" (func $stdout))
      (export "timer" (func $timer)) (export "open" (func $open)) (export "write" (func $write))
      (export "folders" (func $folders)) (export "tcp" (func $tcp)) (export "udp" (func $udp))))))

  (func $run (result (result)) (canon lift (core func $main "say")))
  (instance $command (export "run" (func $run)))
  (export "wasi:cli/run@0.2.3" (instance $command))
  (func (export "fail") (result (result)) (canon lift (core func $main "one")))
  (func (export "shout") (result u8) (canon lift (core func $main "shout")))
  (func (export "spin") (result u8) (canon lift (core func $main "spin")))
  (func (export "sleep") (result u8) (canon lift (core func $main "sleep")))
  (func (export "grow") (result u8) (canon lift (core func $main "grow")))
  (func (export "hoard") (result u8) (canon lift (core func $main "hoard")))
  (func (export "write-output") (result u8) (canon lift (core func $main "write-output")))
  (func (export "write-input") (result u8) (canon lift (core func $main "write-input")))
  (func (export "fill") (result u8) (canon lift (core func $main "fill")))
  (func (export "open-tcp") (result u8) (canon lift (core func $main "open-tcp")))
  (func (export "open-udp") (result u8) (canon lift (core func $main "open-udp"))))
