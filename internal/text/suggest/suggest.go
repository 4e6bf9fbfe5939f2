// Package suggest words the remedy for a name that is not known.
package suggest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// These bound the work of one suggestion.
const (
	longestWord = 100
	mostNames   = 100_000
)

// Nearest returns the known name that word most resembles, or "" if none is
// close enough to be a likely slip.
func Nearest(word string, known []string) string {
	if len(word) > longestWord {
		return ""
	}
	typed := []rune(strings.ToLower(word))
	best, least := "", max(1, (len(typed)+1)/3)+1
	for _, name := range known[:min(len(known), mostNames)] {
		if name == word || len(name) > len(word)+4*least {
			continue
		}
		candidate := []rune(strings.ToLower(name))
		if max(len(typed)-len(candidate), len(candidate)-len(typed)) >= least {
			continue
		}
		if d := distance(typed, candidate); d < least && d < max(len(typed), len(candidate)) {
			best, least = name, d
		}
		if best != "" && least <= 1 && len(known) > mostNames/100 { // near enough, in so long a list
			break
		}
	}
	return best
}

// Remedy suggests the nearest known name, or else lists the known ones.
func Remedy(word string, known []string) string {
	if link := sameEnds(word, known); link != "" {
		return fmt.Sprintf("did you mean %q?", link)
	}
	if labelled := withLabel(word, known); len(labelled) > 1 {
		return "several have that label, so each is named LABEL#ID; use one of " + List(labelled, 24)
	}
	if near := Nearest(word, known); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	if len(known) == 0 {
		return "the model has none"
	}
	return "use one of " + List(known, 24)
}

// withLabel returns the known names that are a word and an id, as GraphML's repeated labels are.
func withLabel(word string, known []string) (names []string) {
	for _, name := range known[:min(len(known), mostNames)] {
		if id, has := strings.CutPrefix(name, word); has && strings.HasPrefix(id, "#") {
			names = append(names, name)
		}
	}
	return names
}

// sameEnds returns the known link A--B for a word such as B--A, A->B or B-A.
func sameEnds(word string, known []string) string {
	for _, dash := range []string{"--", "<->", "->", "-"} {
		if a, b, found := strings.Cut(word, dash); found {
			a, b = strings.TrimSpace(a), strings.TrimSpace(b)
			for _, name := range []string{a + "--" + b, b + "--" + a} {
				if name != word && slices.Contains(known[:min(len(known), mostNames)], name) {
					return name
				}
			}
		}
	}
	return ""
}

// TypeAndCount is the way to choose both a type of server and their number.
const TypeAndCount = "write replicas: auto beside the options, and one type and its count are chosen"

// List quotes the first few names and counts the rest.
func List(names []string, most int) string {
	var quoted []string
	for _, name := range names[:min(most, len(names))] {
		quoted = append(quoted, Quote(name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}

// Quote makes a user's text safe and short enough for a message.
func Quote(text string) string {
	if len(text) > longestWord {
		text = strings.ToValidUTF8(text[:longestWord], "") + "…"
	}
	return strconv.Quote(text)
}

// distance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func distance(a, b []rune) int {
	n := len(b) + 1
	rows := make([]int, 3*n)
	older, old, row := rows[:n], rows[n:2*n], rows[2*n:]
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			replace := old[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
