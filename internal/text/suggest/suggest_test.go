package suggest

import "testing"

func TestNearest(t *testing.T) {
	known := []string{"database", "gateway", "db", "rate", "max_rate", "a"}
	for word, want := range map[string]string{
		"databse": "database", "GATEWAY": "gateway", "rtae": "rate", "maxrate": "max_rate", "bd": "db",
		"cache": "", "b": "db", "z": "", "": "",
	} {
		if got := Nearest(word, known); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}

func TestListCountsTheRest(t *testing.T) {
	if got, want := List([]string{"a", "b\x1b", "c", "d"}, 2), `"a", "b\x1b" and 2 more`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
