# Part of the sam-api suite: uses each command that needs a permission of its own. It starts the worker.

# holds FILTER COMMAND...: of what `divebell COMMAND --json` prints.
holds() { divebell "${@:2}" --json | jq --exit-status "$1"; }

id_of() { divebell job list --json | jq --raw-output --arg name "$1" '.[] | select(.name == $name).id'; }

send() {
  python -c 'import boto3, sys; boto3.client("sqs").send_message(QueueUrl=sys.argv[1], MessageBody=sys.argv[2])' \
    "$DIVEBELL_QUEUE_URL_PREFIX$1" "$2"
}

objects_under() {
  python -c 'import boto3, sys; print(boto3.client("s3").list_objects_v2(Bucket=sys.argv[1], Prefix=sys.argv[2])["KeyCount"])' \
    "$DIVEBELL_BUCKET" "$1"
}

echo '--- a batch by the intake queue waits where the fleet looks for its backlog'
{
  shell_job large 'head -c 5000000 /dev/urandom | tee /outputs/noise | sha256sum'
  shell_job urgent 'echo urgent' '{"Priority": 1}'
  shell_job idle 'echo idle' '{"Priority": -1}'
} >"$WORK/batch.jsonl"
divebell batch submit "$WORK/batch.jsonl" --queue-url "${DIVEBELL_QUEUE_URL_PREFIX}intake"
wait_for 'an offer in each lane' holds '[.queues[] | select(.name | startswith("executions")).ready > 0] == [true, true, true]' queue stats
start_service workers
wait_for workers has_logged workers 'worker registered'
wait_for 'the batch' holds '.counts == {completed: 3}' batch status "$WORK/batch.jsonl"
expect 'the worker is listed' "$(divebell node list --json | jq length)" 1

echo '--- a result above 4 MB comes from the bucket, and a deleted one is gone'
large=$(id_of large)
divebell job get "$large" --out "$WORK/large"
expect 'the large result' "$(sha256sum <"$WORK/large/outputs/noise")" "$(cat "$WORK/large/stdout")"
expect 'its objects' "$(objects_under "jobs/$large/")" 2
divebell job delete "$large"
expect 'its objects after deletion' "$(objects_under "jobs/$large/")" 0

echo '--- a task too large for its record'
divebell run "$ROOT/examples/wordcount/job.yaml" --out "$WORK/wordcount"
expect 'the count' "$(awk 'END {print $3}' "$WORK/wordcount/stdout")" \
  "$(find "$ROOT/examples/wordcount/texts" -type f -exec cat {} + | wc --bytes)"

echo '--- an input too large for a request is uploaded in parts'
divebell docker run --quiet --out "$WORK/uploaded" -i "$WORK/large/outputs/noise:/noise" "$ALGO_IMAGE@$ALGO_CHECKSUM" sh -c 'sha256sum </noise'
expect "the upload's sum" "$(cat "$WORK/uploaded/stdout")" "$(cat "$WORK/large/stdout")"
expect 'its parts' "$(objects_under inputs/)" 2
curl --silent --fail --output /dev/null --header "Authorization: Bearer $(divebell key token)" --request DELETE \
  "$PROVIDER_URL/api/v1/uploads/$(cut -c1-64 "$WORK/large/stdout")"
expect 'its parts after deletion' "$(objects_under inputs/)" 0

echo '--- logs of a running job, rerun, stop and delete'
shell_job slow 'echo begun; sleep 900' >"$WORK/slow.jsonl"
divebell batch submit "$WORK/slow.jsonl"
slow=$(id_of slow)
has_begun() { [[ $(divebell job logs "$slow") == begun ]]; }
wait_for 'the live log' has_begun
divebell job rerun "$slow"
wait_for 'the second version' holds '[.job.open[].id] == ["v2-p0-a1"]' job describe "$slow"
divebell job stop "$slow"
wait_for 'the stop' holds '.job.state == "stopped"' job describe "$slow"
divebell job delete "$slow"

echo "--- a private vault: a write, an upload in parts, another's job, its review, and its results in a vault"
analyst() { divebell --key-file "$WORK/analyst.key" "$@"; }
divebell vault create lab.readings --private --cache 0
divebell vault write lab.readings "$WORK/large/stdout" "$WORK/large/outputs/noise"
divebell vault policy lab.readings --allow "$(analyst key new)" --trust '*' --review
analyst vault create desk.sums
shell_job sum 'cat /inputs/*noise | sha256sum >/outputs/sum' '{}' '{
  "InputSources": [{"Target": "/inputs", "Source": {"Type": "vault", "Params": {"Vault": "lab.readings"}}}],
  "Publisher": {"Type": "vault", "Params": {"Vault": "desk.sums"}}}' >"$WORK/sum.json"
sum=$(analyst run "$WORK/sum.json" --detach)
wait_for 'the review' divebell review show "$sum" --out "$WORK/preview"
divebell review approve "$sum"
wait_for 'the results in their vault' holds 'length == 1' vault events desk.sums
divebell vault retrieve "$(divebell vault events desk.sums --json | jq --raw-output '.[0].cid')" --output "$WORK/sum"
expect "the sum of the vault's file" "$(cat "$WORK/sum")" "$(cat "$WORK/large/stdout")"
analyst job receipt "$sum" >"$WORK/receipt.json"
divebell verify "$WORK/receipt.json" "$WORK/preview"
expect 'the audit' "$(divebell audit --json | jq --raw-output '.[].job')" "$sum"
wait_for 'the cold tier' holds 'all(.is_archived)' vault events lab.readings

echo '--- a dead letter is kept, and sent round again'
send dead-letters 'not a message'
wait_for 'the dead letter' holds '.deadLetters | length == 1' queue stats
expect 'redriven' "$(divebell queue redrive --json | jq .redriven)" 1
was_rejected() { answers "$PROVIDER_URL/api/v1/intake/$(printf 'not a message' | sha256sum | cut -c1-64)" | grep rejected; }
wait_for 'its rejection' was_rejected

echo '--- tokens, preflights and unknown routes'
status_of() { curl --silent --output /dev/null --write-out '%{http_code}' "$@"; }
token="Authorization: Bearer $(divebell key token)"
expect 'a token lists jobs' "$(status_of --header "$token" "$PROVIDER_URL/api/v1/jobs")" 200
expect 'it is deleted' "$(status_of --header "$token" --request DELETE "$PROVIDER_URL/api/v1/tokens")" 200
expect 'and lists no more' "$(status_of --header "$token" "$PROVIDER_URL/api/v1/jobs")" 401
expect "a download's preflight" "$(status_of --request OPTIONS "$PROVIDER_URL/api/services/download")" 200
expect 'the console' "$(status_of "$PROVIDER_URL/console/main.js")" 200
expect 'an unknown route' "$(status_of "$PROVIDER_URL/nothing/here")" 404

echo "--- doctor finds the template's table, queues and bucket"
expect 'what doctor finds in order' \
  "$(divebell doctor --json | jq --compact-output '[.[] | select(.verdict == "ok").check] - ["catalog", "settings"]')" \
  '["key","chain","table","queues","bucket","workers","engine"]'
