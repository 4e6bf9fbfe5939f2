package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/internal/text/suggest"
)

// decisive describes a column that has no key, no unit and no price, and yet would
// change the answer.
type decisive struct {
	// heading is matched against the words of a heading, and cell against each cell.
	heading, cell func() *regexp.Regexp
	// It applies to tables that could have the key in, and have none of the keys unless.
	in     string
	unless []string
	says   string
	remedy string
}

var (
	anyAmount = lazy.Regexp(`^[\d.,]*[1-9]`)
	notOne    = lazy.Regexp(`^(?:0?[.,]0*[1-9]|[2-9]|1\d|1[.,]0*[1-9])`)
	several   = lazy.Regexp(`^(?:[2-9]|[1-9]\d+)(?:[.,]0+)?(?: ?\pL.*)?$`)
	sizeKeys  = []string{"servers", "servers.min", "servers.max", "current.servers", "replicas", "current.replicas"}
)

var decisiveColumns = []decisive{
	{
		lazy.Regexp(`^(?:(?:number|no\.?|#) of |current )?(?:agents|staff|head ?count|ftes?|instances|pods|workers|seats|machines|beds|qty|quantity|count|members|lanes)(?: today)?$`),
		notOne, "current.servers", sizeKeys,
		"says how many there are", "head it `current.servers` for what runs today, or `servers` to pin the number; for a bundle of links, give its whole rate",
	},
	{
		lazy.Regexp(`\b(?:v?cores?|v?cpus?|processors|threads)$`), several, "servers", sizeKeys,
		"says how many jobs can be served at once", "head it `servers`",
	},
	{
		lazy.Regexp(`\b(?:std\.? ?dev\w*|standard deviation|variance)\b|^(?:sd|sigma)$`), anyAmount, "service_time", []string{"scv", "cv"},
		"says how much service times vary", "give the standard deviation over the mean in a column `cv`",
	},
	{
		lazy.Regexp(`^aht$|\b(?:handle|handling|service) time$`), lazy.Regexp(`[1-9]`), "node", []string{"time", "date"},
		"gives a service time", "give it to the node, as service_time",
	},
	{
		lazy.Regexp(`^acw$|\b(?:wrap|after call|hold time)\b`), lazy.Regexp(`[1-9]`), "service_time", []string{"time", "date"},
		"is time for which a server is busy", "make it part of service_time",
	},
	{
		lazy.Regexp(`\b(?:talk|hold|wrap(?: ?up)?|acw|after call)(?: time| tm| work| secs?| seconds)?$|^att$`), lazy.Regexp(`[1-9]`), "service_time", []string{"service_time"},
		"is a part of the time for which a server is busy", "add up talk, hold and wrap in one column headed `service_time`",
	},
	{
		lazy.Regexp(`\b(?:handle|handling|(?:call|contact|chat) length)\b`), lazy.Regexp(`[1-9]`), "service_time", []string{"service_time"},
		"may be a service time", "if it is the mean for one job, head it `service_time`",
	},
	{
		lazy.Regexp(`^(?:service level|sl[ao]?|pctl?|p|quantile|statistic|share|percent(?:age)?|target|within)(?: ?%)?$`), lazy.Regexp(`(?i)^p?\d|^median$`), "percentile", []string{"percentile"},
		"looks like a percentile", "head it `percentile`",
	},
	{
		lazy.Regexp(`^(?:scale|scale factor|multiplier|factor)$`), notOne, "rate", nil,
		"would multiply other numbers", "work it into them",
	},
	{
		lazy.Regexp(`\b(?:discount|rebate)\b`), anyAmount, "cost", nil,
		"would change the prices", "work it into them",
	},
	{
		lazy.Regexp(`^(?:direction|directionality|type)$`), lazy.Regexp(`(?i)^(?:one.?way|uni(?:.?directional)?|simplex)$`), "duplex", []string{"duplex"},
		"says that a link is one-way", "write false for those in a column `duplex`",
	},
	{
		lazy.Regexp(`^(?:one way|unidirectional|directed|simplex)$`), lazy.Regexp(`(?i)^(?:y|yes|true|1|x)$`), "duplex", []string{"duplex"},
		"says that a link is one-way", "write false for those in a column `duplex`",
	},
	{
		lazy.Regexp(`\b(?:reverse|return|opposite|bi ?directional|symmetric(?:al)?|both ways|duplex)\b|^direction$`),
		lazy.Regexp(`(?i)^(?:y|yes|true|x|both(?:.ways)?|two.?way|bi(?:.?directional)?|full|duplex|<->|↔)$|^[\d.,]*[1-9]`), "path", nil,
		"gives traffic the other way", "give each direction a row",
	},
	{
		lazy.Regexp(`\b(?:status|state)\b|^(?:is )?(?:enabled|active|in service|included?)\??$`),
		lazy.Regexp(`(?i)^(?:no|false|off|(?:admin\w*[ -])?down|disabled|inactive|shut ?down|retired|decommissioned|ceased|cancell?ed)$`), "current", nil,
		"says that a row is out of service", "remove such rows",
	},
}

// refusesDecisive reports whether it has refused a column as one of decisiveColumns.
func (t *Table) refusesDecisive(c Cell, schema *Schema) bool {
	key, _ := heading(spaced(c.Text))
	words := strings.ReplaceAll(key, "_", " ")
	for _, d := range decisiveColumns {
		_, applies := schema.field(d.in)
		if !applies || !d.heading().MatchString(words) || slices.ContainsFunc(d.unless, func(key string) bool { return t.Find(key) >= 0 }) {
			continue
		}
		for r := range t.body() {
			if cell := r.at(c.At.Column); d.cell().MatchString(cell.Text) {
				t.Fail(cell, fmt.Sprintf("the column %s %s, and no key has that name, so it would not count", suggest.Quote(c.Text), d.says),
					d.remedy+"; to leave it out, head it "+asNote(c))
				return true
			}
		}
	}
	return false
}

// asNote returns the heading under which a column is left out without a word.
func asNote(c Cell) string { return "`note: " + strings.Join(strings.Fields(c.Text), " ") + "`" }

// isSetAside reports whether a heading is one that asNote gives.
func isSetAside(c Cell) bool {
	return len(c.Text) > len("note:") && strings.EqualFold(c.Text[:len("note:")], "note:")
}
