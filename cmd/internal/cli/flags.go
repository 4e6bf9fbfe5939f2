package cli

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/quantity"
)

// choiceValue is a flag that takes one of a few words.
type choiceValue struct {
	value   *string
	choices []string
}

func (c choiceValue) String() string { return *c.value }
func (c choiceValue) Type() string   { return "string" }

func (c choiceValue) Set(text string) error {
	if !slices.Contains(c.choices, text) {
		return fmt.Errorf("use one of %s", strings.Join(c.choices, ", "))
	}
	*c.value = text
	return nil
}

// addFormatFlag adds --format. The first of the formats is the default.
func addFormatFlag(cmd *cobra.Command, value *string, formats ...string) {
	*value = formats[0]
	cmd.Flags().Var(choiceValue{value, formats}, "format", "output format: "+strings.Join(formats, ", "))
	cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp))
}

// fractionValue is a flag that takes 0.02 or 2%, above 0 and below 1.
type fractionValue struct{ value *float64 }

func (f fractionValue) Type() string   { return "fraction" }
func (f fractionValue) String() string { return quantity.Format(*f.value, quantity.Fraction) }

func (f fractionValue) Set(text string) error {
	value, err := quantity.Parse(text, quantity.Fraction, "")
	if err != nil {
		return err
	}
	if value <= 0 || value >= 1 {
		return errors.New("it must lie between 0 and 1, as 0.02 or 2% does")
	}
	*f.value = value
	return nil
}

var inWeeks = lazy.Regexp(`^([\d.]+) ?(?:w|weeks?)$`)

// durationValue is a flag that takes a time as a model does (90s, 5min, 7d), as Go
// does (1m30s) or in weeks (2w). A bare number is in seconds.
type durationValue struct{ value *time.Duration }

func (d durationValue) Type() string   { return "time" }
func (d durationValue) String() string { return quantity.Format(d.value.Seconds(), quantity.Time) }

func (d durationValue) Set(text string) error {
	duration, err := time.ParseDuration(text)
	if err != nil {
		times := 1.0
		if weeks := inWeeks().FindStringSubmatch(text); weeks != nil {
			text, times = weeks[1]+"d", 7
		}
		seconds, err := quantity.Parse(text, quantity.Time, "s")
		if err != nil {
			return err
		}
		duration = time.Duration(min(math.Round(times*seconds*1e9), 1<<62))
	}
	if duration <= 0 {
		return errors.New("it must be above zero, as 30s is")
	}
	*d.value = duration
	return nil
}

// addTimeLimitFlag adds --time-limit, which is a minute by default.
func addTimeLimitFlag(cmd *cobra.Command, value *time.Duration, usage string) {
	*value = time.Minute
	cmd.Flags().Var(durationValue{value}, "time-limit", usage)
}

// stateValue is a flag that takes queue lengths, as in a=2,b=0. It may be repeated.
type stateValue struct{ lengths *map[string]int }

func (s stateValue) Type() string   { return "lengths" }
func (s stateValue) String() string { return "" }

// Set lets a name hold commas and equals signs: a pair ends at "=digits,".
func (s stateValue) Set(text string) error {
	if *s.lengths == nil {
		*s.lengths = map[string]int{}
	}
	pair := regexp.MustCompile(`^\s*(.+?)\s*=\s*(-?[\d.]+)\s*(?:,|$)`)
	for {
		match := pair.FindStringSubmatch(text)
		if match == nil {
			return errors.New("write a queue, = and a whole number, as in a=2,b=0")
		}
		name := match[1]
		length, err := strconv.Atoi(match[2])
		if err != nil || length < 0 {
			return fmt.Errorf("the length of %s must be a whole number, 0 or more", name)
		}
		if _, repeated := (*s.lengths)[name]; repeated {
			return fmt.Errorf("%s is given twice", name)
		}
		(*s.lengths)[name] = length
		if text = text[len(match[0]):]; text == "" {
			return nil
		}
	}
}

// optionalValue is a flag for which empty text differs from none.
type optionalValue struct {
	text  string
	given bool
}

func (o *optionalValue) Type() string   { return "string" }
func (o *optionalValue) String() string { return o.text }

func (o *optionalValue) Set(text string) error {
	o.text, o.given = text, true
	return nil
}
