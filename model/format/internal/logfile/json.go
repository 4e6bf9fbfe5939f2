package logfile

import (
	"strings"

	"github.com/tidwall/gjson"
)

var jsonLines = keyed{splitJSON, "the line is not one JSON object", "correct or remove it; write each job as one object on one line, as `jq -c .` does"}

// splitJSON names a key inside an object with a dot, as in usage.tokens. gjson reads a line
// several times as fast as encoding/json does into a map, and keeps a number's digits.
func splitJSON(line string, visit func(key, value string)) bool {
	isValid := gjson.Valid(line)
	if !isValid { // nginx writes \x22 for a quote, unless it is told escape=json
		line = strings.ReplaceAll(line, `\x`, `\u00`)
		isValid = gjson.Valid(line)
	}
	if !isValid || line[0] != '{' {
		return false
	}
	eachValue("", gjson.Parse(line), visit)
	return true
}

// eachValue visits the values in an object, and in those within it. That of null is empty.
func eachValue(prefix string, object gjson.Result, visit func(key, value string)) {
	const deepest = 200 // bytes of a key
	if !object.IsObject() || len(prefix) > deepest {
		return
	}
	object.ForEach(func(key, value gjson.Result) bool {
		switch {
		case value.Type == gjson.String || value.Type == gjson.Null:
			visit(prefix+key.Str, value.Str)
		case value.IsObject():
			eachValue(prefix+key.Str+".", value, visit)
		default:
			visit(prefix+key.Str, value.Raw)
		}
		return true
	})
}
