#!/bin/bash
# Submits or withdraws a tenant through ONOS's own intent API, and waits for the result.
# It reads the first node of ONOS_URL, ONOS_WEB_USER and ONOS_WEB_PASS, and needs curl.
set -euo pipefail

application=org.onosproject.trill
nodes=${ONOS_URL:-http://127.0.0.1:8181}
url=${nodes%%,*}/onos
deadline=$((SECONDS + 60))

fail() {
    printf '%s\n' "$1" >&2
    exit 1
}

usage() {
    fail "usage: tenant.sh submit NAME VLAN|untagged SWITCH/NUMBER SWITCH/NUMBER...
       tenant.sh withdraw NAME
NAME and SWITCH have only letters, digits and _.:-"
}

call() {
    curl -sS --max-time 60 -u "${ONOS_WEB_USER:-onos}:${ONOS_WEB_PASS:-rocks}" "$@"
}

pause() {
    ((SECONDS < deadline)) || fail "still waiting for $1"
    sleep 0.2
}

# Sets id and state to those of the tenant's intent. Both are empty if this node has none.
find_intent() {
    local answer
    answer=$(call -w ' %{http_code}' "$intent")
    id='' state=''
    case ${answer##* } in
        200)
            [[ $answer =~ \"id\":\"([^\"]*)\" ]] && id=${BASH_REMATCH[1]}
            [[ $answer =~ \"state\":\"([^\"]*)\" ]] && state=${BASH_REMATCH[1]}
            ;;
        # ONOS tries to read a key that it does not know as a number, and then answers 400.
        400 | 404) ;;
        *) fail "$answer" ;;
    esac
    return 0
}

submit() {
    local vlan=${1/#untagged/-1} points=() port ingress location submitted
    [[ $vlan =~ ^(-1|[1-9][0-9]{0,3})$ ]] || usage
    for port in "${@:2}"; do
        [[ $port =~ ^([[:alnum:]_.:-]+)/([0-9]+)$ ]] || usage
        points+=("{\"device\": \"${BASH_REMATCH[1]}\", \"port\": \"${BASH_REMATCH[2]}\"}")
    done
    ingress=$(IFS=,; echo "${points[*]:1}")
    location=$(call --fail -o /dev/null -w '%header{location}' -H 'Content-Type: application/json' "$url/v1/intents" -d "{
        \"type\": \"MultiPointToSinglePointIntent\", \"appId\": \"$application\", \"key\": \"tenant:$name\",
        \"selector\": {\"criteria\": [{\"type\": \"VLAN_VID\", \"vlanId\": $vlan}]},
        \"ingressPoint\": [$ingress], \"egressPoint\": ${points[0]}}")
    # For a moment the key may still have an earlier intent, which has another ID.
    submitted=$(printf '0x%x' "${location##*/}")
    find_intent
    until [[ $id == "$submitted" && $state =~ INSTALLED|FAILED ]]; do
        pause "the intent to be installed"
        find_intent
    done
    if [[ $state == FAILED ]]; then
        fail "$(call "$url/trill/v1/events?kind=config" | grep -oE "intent $id "'([^"\\]|\\.)*' ||
            echo "intent $id has failed; the tenant's reason says why")"
    fi
    echo INSTALLED
}

withdraw() {
    find_intent
    [[ $state ]] || fail "there is no intent tenant:$name"
    call --fail-with-body -X DELETE "$intent"
    find_intent
    until [[ ${state:-WITHDRAWN} == WITHDRAWN ]]; do
        pause "the intent to be withdrawn"
        find_intent
    done
    echo WITHDRAWN
}

name=${2:-}
[[ $name =~ ^[[:alnum:]_.:-]+$ ]] || usage
intent=$url/v1/intents/$application/tenant:$name
if [[ $1 == submit && $# -ge 5 ]]; then
    submit "${@:3}"
elif [[ $1 == withdraw && $# -eq 2 ]]; then
    withdraw
else
    usage
fi
