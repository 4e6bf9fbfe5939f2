package logfile

import (
	"strconv"
	"strings"
	"time"

	"github.com/headroom/headroom/model/format/internal/table"
)

// spacedLines are fields with spaces between them and no headings, as load balancers and proxies write.
var spacedLines = keyed{split: func(line string, visit func(key, value string)) bool {
	eachField(line, visit)
	return true
}}

// eachField visits the fields of a line. Quotes or square brackets hold one together.
// KEY=VALUE goes by its key, and any other by its place: field1, field2 and so on.
func eachField(line string, visit func(key, value string)) {
	for place := 1; line != ""; place++ {
		key, rest := cutKey(line)
		if key == "" {
			key = "field" + strconv.Itoa(place)
		}
		value, after, isHeld := cutQuoted(rest)
		if inner, isBracketed := strings.CutPrefix(rest, "["); isBracketed {
			value, after, isHeld = strings.Cut(inner, "]")
			isHeld = isHeld && (after == "" || after[0] == ' ') // which [::1]:80 is not
		}
		if !isHeld {
			value, after, _ = strings.Cut(rest, " ")
		}
		visit(key, value)
		line = strings.TrimLeft(after, " ")
	}
}

// cutKey takes KEY= off the start of a text, if it is there.
func cutKey(text string) (key, rest string) {
	const longest = 32 // a token in base64 may end in = too
	rest = strings.TrimLeftFunc(text, func(r rune) bool {
		return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '_' || r == '.' || r == '-'
	})
	if end := len(text) - len(rest); 0 < end && end <= longest && strings.HasPrefix(rest, "=") {
		return text[:end], rest[1:]
	}
	return "", text
}

// isSpaced reports whether a line has several fields, of which one is a whole moment. A Unix time
// counts only as the first, since an id may look like one. A date alone has its time in another field.
func isSpaced(line string) bool {
	fields, hasMoment, hasDay := 0, false, false
	eachField(line, func(_, value string) {
		fields++
		switch _, err := table.ParseTime(value, time.UTC); {
		case err != nil:
		case strings.Contains(value, ":"):
			hasMoment = true
		case strings.Trim(value, "0123456789.") != "" || strings.Count(value, ".") > 1:
			hasDay = true
		case fields == 1:
			hasMoment = len(value) > len("20260302")
		}
	})
	return fields > 2 && hasMoment && !hasDay && !strings.Contains(line, "\t")
}
