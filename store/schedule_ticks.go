package store

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // every worker must know every zone, whatever its machine has

	cron "github.com/netresearch/go-cron"

	"github.com/headroom/headroom/internal/text/lazy"
	"github.com/headroom/headroom/model"
)

// ticks are the moments at which a schedule fires.
type ticks struct {
	spec cron.Schedule
	zone *time.Location
}

// cronSyntax is that of crontab(5), where a day matches if either its date or its
// weekday does, and a step beyond its range, as in */60, leaves the range's first
// value. @every counts from the epoch, so that late workers cause no drift.
const cronSyntax = cron.Minute | cron.Hour | cron.Dom | cron.Month | cron.Dow | cron.Descriptor |
	cron.DowOrDom | cron.StepWildcard | cron.LenientSteps | cron.StrictDays | cron.AlignEvery | cron.Extended

func parseTicks(spec, zoneName string) (ticks, model.Problems) {
	var problems model.Problems
	zone, err := time.LoadLocation(zoneName)
	if err != nil || zoneName == "" || zoneName == "Local" {
		problems = append(problems, model.Problem{
			Cause:  fmt.Sprintf("unknown time zone %q", zoneName),
			Remedy: "use a name such as UTC or Europe/Berlin",
		})
	}
	parsed, err := cron.MustNewParser(cronSyntax).Parse(inGoUnits(spec))
	switch {
	case strings.Contains(spec, "TZ="):
		problems = append(problems, model.Problem{
			Cause:  fmt.Sprintf("cron %q holds a time zone", spec),
			Remedy: "give the zone on its own, with --tz",
		})
	case err != nil:
		problems = append(problems, model.Problem{
			Cause:  fmt.Sprintf("cron %q: %v", spec, err),
			Remedy: `write minute, hour, day, month and weekday, such as "30 2 * * *", or @daily, or "@every 6h"`,
		})
	}
	return ticks{parsed, zone}, problems
}

var intervalTerm = lazy.Regexp(`(\d+(?:\.\d+)?) ?([a-z]+)`)

// inGoUnits rewrites the minutes, days and weeks of an @every, which the cron library
// reads as a Go duration: "@every 1d12h" becomes "@every 1440m12h".
func inGoUnits(spec string) string {
	if !strings.HasPrefix(strings.TrimSpace(spec), "@every ") {
		return spec
	}
	minutes := map[string]float64{"min": 1, "d": 24 * 60, "w": 7 * 24 * 60}
	return intervalTerm().ReplaceAllStringFunc(spec, func(term string) string {
		parts := intervalTerm().FindStringSubmatch(term)
		if minutes[parts[2]] == 0 {
			return term
		}
		count, _ := strconv.ParseFloat(parts[1], 64) // The pattern admits only numbers.
		return strconv.FormatFloat(count*minutes[parts[2]], 'f', -1, 64) + "m"
	})
}

// next returns the first tick after t, or the zero time if there is none.
//
// A time of day that the clocks skip fires just after the gap, and one that they
// repeat fires the first time only. A schedule for every hour names no time of
// day, and keeps its pace through the repeated hour.
func (k ticks) next(t time.Time) time.Time {
	t = k.spec.Next(t.In(k.zone))
	for !t.IsZero() && k.namesHours() && isRepeat(t) {
		t = k.spec.Next(t)
	}
	return t
}

func (k ticks) namesHours() bool {
	const everyHour = 1<<24 - 1
	fields, ok := k.spec.(*cron.SpecSchedule)
	return ok && fields.Hour&everyHour != everyHour
}

// isRepeat reports whether the clocks, having been put back, show t a second time.
func isRepeat(t time.Time) bool {
	changed, _ := t.ZoneBounds()
	if changed.IsZero() {
		return false
	}
	_, offsetBefore := changed.Add(-time.Second).Zone()
	_, offset := t.Zone()
	return t.Sub(changed) < time.Duration(offsetBefore-offset)*time.Second
}
