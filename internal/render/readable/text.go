package readable

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Inert spells out what a terminal or a page would act on rather than show:
// control characters, changes of writing direction and invalid bytes.
func Inert(text string) string {
	if utf8.ValidString(text) && !strings.ContainsFunc(text, Active) {
		return text
	}
	var inert strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case size == 1 && (r == utf8.RuneError || Active(r)):
			fmt.Fprintf(&inert, `\x%02x`, text[0])
		case Active(r):
			fmt.Fprintf(&inert, `\u%04x`, r)
		default:
			inert.WriteRune(r)
		}
		text = text[size:]
	}
	return inert.String()
}

// Active reports whether r is one of the characters that Inert spells out.
func Active(r rune) bool {
	if r < 0xa0 {
		return unicode.IsControl(r)
	}
	return unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point)
}

// Width is the number of terminal columns that text takes.
func Width(text string) int {
	columns := 0
	for _, r := range text {
		if r < 0x300 {
			columns++
		} else if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			columns += 2
		} else if !unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
			columns++
		}
	}
	return columns
}

// Clip shortens text to at most the given number of characters. It drops the
// middle, since names tend to differ at their ends.
func Clip(text string, most int) string {
	if len(text) <= most || utf8.RuneCountInString(text) <= most {
		return text
	}
	runes := []rune(text)
	tail := (most - 1) / 2
	return string(runes[:most-1-tail]) + "…" + string(runes[len(runes)-tail:])
}

// Name clips a name so that no table or page grows with its length.
func Name(name string) string { return Clip(name, 64) }

// Sentence clips a warning or a reason, which may list any number of names, puts it on one
// line, and ends it with a full stop unless it is a question.
func Sentence(text string) string {
	if strings.Contains(text, "\n") {
		text = strings.Join(strings.Fields(text), " ")
	}
	if text = Clip(text, 600); strings.HasSuffix(text, "?") {
		return text
	}
	return strings.TrimSuffix(text, ".") + "."
}

// Opening shortens prose to at most the given number of characters, between words.
func Opening(text string, most int) string {
	runes := []rune(text)
	if len(runes) <= most {
		return text
	}
	head := string(runes[:most-1])
	if end := strings.LastIndexByte(head, ' '); end > 0 {
		return head[:end] + " …"
	}
	return head + "…"
}

// List joins names as a sentence does, and counts those beyond the first most.
func List(names []string, most int) string {
	var shown []string
	for _, name := range names[:min(most, len(names))] {
		shown = append(shown, Name(name))
	}
	if len(names) > most {
		shown = append(shown, Whole(len(names)-most)+" more")
	}
	return Join(shown)
}

// Join joins phrases with commas and a last "and".
func Join(phrases []string) string {
	if len(phrases) < 2 {
		return strings.Join(phrases, "")
	}
	last := len(phrases) - 1
	return strings.Join(phrases[:last], ", ") + " and " + phrases[last]
}
