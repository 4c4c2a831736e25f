# `sam local invoke` runs every function of template.yaml with its event from tests/sam/events.
start_docker
start_chain
start_aws
start_gate
AQUARIUS_URL='' stage_functions

# Intake comes before Results, which looks up what became of its message.
mapfile -t functions < <(functions_of_template)
sam_each "${functions[@]}" -- local invoke '{}' "${SAM_OPTIONS[@]}" --event "$ROOT/tests/sam/events/{}.json" \
  2>"$WORK/logs/invoke.log" | jq --slurp '[$ARGS.positional, .] | transpose | map({(.[0]): .[1]}) | add' \
  --args "${functions[@]}" >"$WORK/logs/answers.log"

checked=()
# expect_answer FUNCTION FILTER EXPECTED
expect_answer() {
  checked+=("$1")
  expect "$1" "$(jq --compact-output --raw-output "def json: .body | fromjson; .$1 | $2" "$WORK/logs/answers.log")" "$3"
}

expect_answer DiscoveryFunction '[.statusCode, json.providerAddresses["8996"]]' \
  '[200,"0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266"]'
# The event's four bytes are not UTF-8. ECIES adds 97.
expect_answer AssetsFunction '[.statusCode, (.body | length - 2) / 2]' '[201,101]'
expect_answer CredentialsFunction '[.statusCode, (json.nonce | tonumber)]' '[200,1]'
expect_answer DownloadFunction '[.statusCode, (json.errors | has("transferTxId"))]' '[400,true]'
expect_answer ComputeFunction '[.statusCode, json["8996"][].id]' '[200,"default"]'
expect_answer JobsFunction '[.statusCode, json.error]' '[401,"The request needs an Authorization header."]'
expect_answer FleetFunction '[.statusCode, json.error]' '[401,"The request needs an Authorization header."]'
expect_answer ReviewFunction '[.statusCode, json.error]' '[401,"The request needs an Authorization header."]'
expect_answer UploadsFunction '[.statusCode, json.error]' '[401,"The request needs an Authorization header."]'
expect_answer VaultsFunction '[.statusCode, json]' '[200,[]]'
expect_answer CatalogFunction '[.statusCode, json]' '[200,{"8996":true}]'
expect_answer ChoresFunction . '{}'
expect_answer SchedulerFunction '.batchItemFailures' '[{"itemIdentifier":"later-format"}]'
expect_answer IntakeFunction '.batchItemFailures' '[]'
expect_answer ResultsFunction '[.statusCode, (.body | contains("neither a signed submission"))]' '[200,true]'
expect_answer DeadLetterFunction '.batchItemFailures' '[]'
expect_answer SweeperFunction '[.overdue, .backlog]' '[0,0]'

expect 'a function writes its metrics to its log, in the embedded format' \
  "$(grep --only-matching '{"_aws".*' "$WORK/logs/invoke.log" | jq --compact-output 'select(.route == "/api/v1/nodes") |
    [(._aws.CloudWatchMetrics[0] | .Namespace, .Dimensions[0], .Metrics[0].Name), .status, (."divebell.request.duration" | length)]')" \
  '["Divebell",["service","status"],"divebell.request.duration","4xx",1]'
expect 'every answer was checked' "$(printf '%s\n' "${checked[@]}" | LC_ALL=C sort)" "$(functions_of_template)"
expect_roles_suffice "${functions[@]}"
