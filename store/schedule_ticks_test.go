package store

import (
	"slices"
	"strings"
	"testing"
	"time"
)

// ticksAfter lists a schedule's ticks in UTC.
func ticksAfter(t *testing.T, spec, zone, start string, count int) []string {
	t.Helper()
	k, problems := parseTicks(spec, zone)
	if problems != nil {
		t.Fatal(problems)
	}
	const layout = "2006-01-02 15:04"
	at, err := time.Parse(layout, start)
	if err != nil {
		t.Fatal(err)
	}
	var fired []string
	for range count {
		at = k.next(at)
		fired = append(fired, at.UTC().Format(layout))
	}
	return fired
}

// Berlin's clocks go forward at 01:00 UTC on 2026-03-29, and back at 01:00 UTC on 2026-10-25.
func TestTicks(t *testing.T) {
	for _, c := range []struct {
		name, spec, zone, start string
		want                    []string
	}{
		{"skipped time fires after the gap", "30 2 * * *", "Europe/Berlin", "2026-03-28 00:00",
			[]string{"2026-03-28 01:30", "2026-03-29 01:30", "2026-03-30 00:30"}},
		{"skipped time and its successor fire once", "30 2,3 * * *", "Europe/Berlin", "2026-03-29 00:00",
			[]string{"2026-03-29 01:30", "2026-03-30 00:30"}},
		{"repeated time fires once", "30 2 * * *", "Europe/Berlin", "2026-10-24 12:00",
			[]string{"2026-10-25 00:30", "2026-10-26 01:30"}},
		{"a worker that wakes in the repeated hour", "30 2 * * *", "Europe/Berlin", "2026-10-25 01:10",
			[]string{"2026-10-26 01:30"}},
		{"hourly keeps its pace in autumn", "0 * * * *", "Europe/Berlin", "2026-10-24 23:30",
			[]string{"2026-10-25 00:00", "2026-10-25 01:00", "2026-10-25 02:00"}},
		{"hourly keeps its pace in spring", "@hourly", "Europe/Berlin", "2026-03-28 23:30",
			[]string{"2026-03-29 00:00", "2026-03-29 01:00", "2026-03-29 02:00"}},
		{"date or weekday", "0 0 13 * FRI", "UTC", "2026-01-08 00:00",
			[]string{"2026-01-09 00:00", "2026-01-13 00:00", "2026-01-16 00:00"}},
		{"descriptor in a zone", "@daily", "Asia/Kolkata", "2026-01-01 00:00", []string{"2026-01-01 18:30"}},
		{"interval does not drift", "@every 6h", "UTC", "2026-01-01 00:07", []string{"2026-01-01 06:00", "2026-01-01 12:00"}},
		{"a step of a whole hour", "*/60 * * * *", "UTC", "2026-01-01 00:07", []string{"2026-01-01 01:00", "2026-01-01 02:00"}},
		{"a step of a whole day", "0 */24 * * *", "UTC", "2026-01-01 00:07", []string{"2026-01-02 00:00", "2026-01-03 00:00"}},
		{"a step beyond its range", "0 9-17/12 * * *", "UTC", "2026-01-01 00:07", []string{"2026-01-01 09:00", "2026-01-02 09:00"}},
		{"interval in days", "@every 1d", "UTC", "2026-01-01 00:07", []string{"2026-01-02 00:00", "2026-01-03 00:00"}},
		{"interval in two units", "@every 1d12h", "UTC", "1970-01-01 00:07", []string{"1970-01-02 12:00", "1970-01-04 00:00"}},
		{"interval in weeks", "@every 2w", "UTC", "1970-01-01 00:07", []string{"1970-01-15 00:00"}},
		{"interval in minutes", "@every 90min", "UTC", "2026-01-01 00:07", []string{"2026-01-01 01:30"}},
		{"leap day", "0 0 29 2 *", "UTC", "2026-01-01 00:00", []string{"2028-02-29 00:00"}},
	} {
		if got := ticksAfter(t, c.spec, c.zone, c.start, len(c.want)); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

// The zones change their clocks at 2:00, at midnight, by half an hour and by two.
func TestDailyScheduleFiresOnceEachDay(t *testing.T) {
	zones := []string{"America/New_York", "Europe/Berlin", "America/Santiago", "America/Havana", "Australia/Lord_Howe", "Antarctica/Troll"}
	for _, zone := range zones {
		for _, spec := range []string{"0 0 * * *", "30 0 * * *", "0 1 * * *", "45 1 * * *", "0 2 * * *", "15 2 * * *", "0 3 * * *", "30 23 * * *"} {
			k, _ := parseTicks(spec, zone)
			at := time.Date(2025, 1, 1, 0, 0, 0, 0, k.zone).Add(-time.Second)
			for day := 1; day <= 365; day++ {
				if at = k.next(at); at.YearDay() != day {
					t.Errorf("%q in %s: tick %d is at %v", spec, zone, day, at)
					break
				}
			}
		}
	}
}

func TestBadTicks(t *testing.T) {
	for _, c := range []struct{ spec, zone, want string }{
		{"0 2 * *", "UTC", "expected exactly 5 fields"},
		{"", "UTC", "write minute, hour"},
		{"61 2 * * *", "UTC", "61"},
		{"*/0 * * * *", "UTC", "positive"},
		{"@every 1440mins", "UTC", `unknown unit "mins"`},
		{"@every 0d", "UTC", "at least"},
		{"@every 1 fortnight", "UTC", "@every 6h"},
		{"0 0 30 2 *", "UTC", "never occurs"},
		{"CRON_TZ=Asia/Tokyo 0 2 * * *", "UTC", "--tz"},
		{"@daily", "Europe/Berlim", `unknown time zone "Europe/Berlim"`},
		{"@daily", "Local", "unknown time zone"},
	} {
		if _, problems := parseTicks(c.spec, c.zone); !strings.Contains(problems.Error(), c.want) {
			t.Errorf("%q in %s: got %q, want %q in it", c.spec, c.zone, problems, c.want)
		}
	}
}
