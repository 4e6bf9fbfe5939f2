// Package lazy compiles regular expressions when they are first used. Most commands
// need few of them, and compiling all would slow the start of each.
package lazy

import (
	"regexp"
	"sync"
	"testing"
)

// Regexp returns a function that gives the compiled expression. In tests it compiles
// at once, so that a mistake in one that no test uses is still found.
func Regexp(expression string) func() *regexp.Regexp {
	compiled := sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
	if testing.Testing() {
		compiled()
	}
	return compiled
}
