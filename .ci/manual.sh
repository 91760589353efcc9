# Sourced at the root of the checkout, so that what runs here is what users are told.
checkout=$PWD

# Prints the fenced block of a page that holds some text.
block() {
    awk -v text="$2" '
        /^```/ && inside && index(code, text) { printf "%s", code; found = 1; exit }
        /^```/ { inside = !inside; code = ""; next }
        inside { code = code $0 "\n" }
        END { exit !found }' "$checkout/$1"
}

run_block() {
    local code
    code=$(block "$@")
    bash -euo pipefail -c "$code"
}
