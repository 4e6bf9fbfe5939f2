package doc

import "testing"

func TestReportStopsPastTheLimitOnValues(t *testing.T) {
	var report Report
	if report.Spend(MaxValues, source, Pos{1, 1}); report.Full() || report.Err() != nil {
		t.Fatal("refused at the limit")
	}
	report.Spend(1, source, Pos{2, 1})
	report.Spend(1, source, Pos{3, 1})
	const want = "m:2:1: the model's files hold more than 10000000 values, which is the limit; split the model"
	if !report.Full() || report.Err().Error() != want {
		t.Errorf("got %v", report.Err())
	}
}

func TestPlaces(t *testing.T) {
	sheet := &Source{Path: "b.xlsx", Sheet: "links"}
	for want, got := range map[string]string{
		"m": source.Place(Pos{}), "m:3:1": source.Place(Pos{Line: 3}),
		"b.xlsx:links!Z3": sheet.Place(Pos{3, 26}), "b.xlsx:links!AAA3": sheet.Place(Pos{3, 703}),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
