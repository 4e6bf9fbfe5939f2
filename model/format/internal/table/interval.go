package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/headroom/headroom/internal/text/lazy"
)

// span is a text such as 09:00-09:30: an interval, or else a time and its offset from UTC.
type span struct {
	// date is what stands before it, if anything does.
	date string
	// start and end count from midnight.
	start, end time.Duration
	// mayBeOffset is set where the spelling does not tell.
	mayBeOffset bool
}

const day = 24 * time.Hour

var spanPattern = lazy.Regexp(`(?i)^(.*[^\d:])??(\d\d?):([0-5]\d)(?::([0-5]\d))?\s*(?:([ap])\.?m\.?)?\s*(-|[–—~]|to)(\s*)(\d\d?):([0-5]\d)(?::([0-5]\d))?\s*(?:([ap])\.?m\.?)?$`)

// parseSpan is false for a text that is surely no interval.
func parseSpan(text string) (s span, ok bool) {
	// Most times have no second colon that follows a dash, and need no pattern.
	first, last := strings.IndexByte(text, ':'), strings.LastIndexByte(text, ':')
	isPlain := last-first <= len(":mm") || last-first == len(":mm:ss-hh") && text[first+3] == ':' || strings.IndexByte(text, 'T') == len("2006-01-02")
	if isPlain {
		return s, false
	}
	p := spanPattern().FindStringSubmatch(text)
	if p == nil || atoi(p[2]) > 23 || atoi(p[8]) > 24 {
		return s, false
	}
	sinceMidnight := func(hour, minute, second, half string) time.Duration {
		hours := atoi(hour)
		if half != "" && hours <= 12 {
			hours = hours%12 + 12*strings.Index("ap", strings.ToLower(half))
		}
		return time.Duration(hours*3600+atoi(minute)*60+atoi(second)) * time.Second
	}
	s = span{date: strings.TrimSpace(p[1]), start: sinceMidnight(p[2], p[3], p[4], p[5]), end: sinceMidnight(p[8], p[9], p[10], p[11])}
	if p[5] == "" && p[11] != "" && s.start <= 13*time.Hour { // in 11:30-12:00 pm, the start is the latest that fits
		s.start = (s.end - (s.end-s.start+day)%(day/2) + day) % day
	}
	s.mayBeOffset = p[6] == "-" && p[7]+p[10]+p[11] == ""
	return s, true
}

var colonless = lazy.Regexp(`^(\d\d)h?([0-5]\d)$|^(\d\d?)[.h]?([0-5]\d) ?[-–] ?(\d\d?)[.h]?([0-5]\d)$`)

// withColons respells the 0900 and 0900-0930 of telephone systems, and 9.00-9.30. Any other
// text stays as it is, and so does a span so long that its end may be an offset.
func withColons(text string) string {
	if strings.Contains(text, ":") {
		return text
	}
	p := colonless().FindStringSubmatch(text)
	if p == nil {
		return text
	} else if p[1] != "" {
		return p[1] + ":" + p[2]
	}
	spelt := fmt.Sprintf("%s:%s to %s:%s", p[3], p[4], p[5], p[6])
	if s, isSpan := parseSpan(spelt); isSpan && s.length() <= time.Hour {
		return spelt
	}
	return text
}

func (s span) length() time.Duration { return inclusive((s.end-s.start+day-1)%day + 1) }

// inclusive counts the last minute or second of 09:00-09:29 and 09:00:00-09:29:59.
func inclusive(length time.Duration) time.Duration {
	for _, last := range []time.Duration{time.Second, time.Minute} {
		if (length+last)%(5*time.Minute) == 0 {
			return length + last
		}
	}
	return length
}

func clockText(sinceMidnight time.Duration) string {
	return time.Time{}.Add(sinceMidnight).Format(time.TimeOnly)
}

// reading is what the spans of a column are.
type reading int

const (
	unsurveyed reading = iota
	intervals
	offsets
	neither
)

// readSpans tells intervals from offsets. An interval's end moves with its start, and an
// offset stays put but for clock changes. The spans are distinct, and have their dates.
// Beside a date in one cell, an offset is the more usual of the two.
func readSpans(spans []span, besideDate bool) reading {
	starts, ends, lengths, dates := map[time.Duration]bool{}, map[time.Duration]bool{}, map[time.Duration]bool{}, map[string]bool{}
	for _, s := range spans {
		starts[s.start], ends[s.end], lengths[s.length()], dates[s.date] = true, true, true, true
	}
	first := spans[0]
	switch areOffsets := couldBeOffsets(spans, besideDate); {
	case len(starts) == 1 && len(ends) == 1 && first.length() <= time.Hour && !(besideDate && areOffsets && first.end%time.Hour == 0 && first.end <= 8*time.Hour):
		return intervals
	case len(starts) == 1 && len(dates) == 1 && first.end > first.start && !besideDate:
		return neither
	case len(starts) > 1 && len(ends) > 1 && (len(lengths) == 1 || followEachOther(spans)):
		return intervals
	case areOffsets:
		return offsets
	}
	return neither
}

// followEachOther reports whether spans of several lengths cut up each day without overlap.
func followEachOther(spans []span) bool {
	spans = slices.Clone(spans)
	slices.SortStableFunc(spans, func(a, b span) int { return int((a.start - b.start) / time.Second) })
	busyUntil, touch := map[string]time.Duration{}, false
	for _, s := range spans {
		until, begun := busyUntil[s.date]
		if s.start < until || s.length() > day/2 {
			return false
		}
		touch, busyUntil[s.date] = touch || begun && s.start == until, s.start+s.length()
	}
	return touch || !slices.ContainsFunc(spans, func(s span) bool { return s.length() > time.Hour })
}

// couldBeOffsets reports whether the ends are those of a real zone west of Greenwich:
// one, or two an hour apart that change over in the small hours. Beside a date, each row
// may be in a zone of its own.
func couldBeOffsets(spans []span, besideDate bool) bool {
	ends, byDay := map[time.Duration]bool{}, map[string]time.Duration{}
	for _, s := range spans {
		isHalf := slices.Contains([]time.Duration{150 * time.Minute, 210 * time.Minute, 570 * time.Minute}, s.end)
		if ends[s.end] = true; s.end > 12*time.Hour || s.end%time.Hour != 0 && !isHalf {
			return false
		}
		if end, known := byDay[s.date]; s.start > 3*time.Hour && known && end != s.end && !besideDate {
			return false
		} else if s.start > 3*time.Hour {
			byDay[s.date] = s.end
		}
	}
	sorted := slices.Sorted(maps.Keys(ends))
	return besideDate || len(sorted) == 1 || len(sorted) == 2 && sorted[1]-sorted[0] == time.Hour
}

func neitherError(text string, s span) *DateError {
	start, end := clockText(s.start)[:5], clockText(s.end)[:5]
	return &DateError{
		fmt.Sprintf("%q may be an interval, or a time and its offset from UTC, and the column does not tell which", text),
		fmt.Sprintf("write `%s to %s` for an interval, or `%[1]s:00-%[2]s` for an offset", start, end),
	}
}
