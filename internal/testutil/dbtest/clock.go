package dbtest

import (
	"fmt"
	"testing"
	"time"
)

// SetClock stops the clock by which a database's schedules, windows, leases and
// retries go, and sets it to a time. Every process on that database sees it.
func SetClock(t testing.TB, url string, now time.Time) {
	t.Helper()
	Exec(t, url, fmt.Sprintf(`CREATE OR REPLACE FUNCTION headroom.clock() RETURNS timestamptz
		LANGUAGE sql STABLE AS $$SELECT timestamptz '%s'$$`, now.Format(time.RFC3339Nano)))
}
