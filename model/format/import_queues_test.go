package format

import (
	"strings"
	"testing"
)

// deskWith is helpDesk with more parameters in the desk's queue, and other changes.
func deskWith(parameters string, changes ...string) string {
	const size = `<parameter name="size">`
	return strings.NewReplacer(changes...).Replace(strings.Replace(helpDesk(), size, parameters+size, 1))
}

func perClass(name, a, b string) string {
	return `<parameter name="` + name + `"><refClass>a</refClass>` + a + `<refClass>b</refClass>` + b + `</parameter>`
}

func dropRule(rule string) string {
	return perClass("dropStrategies", jmtValue("dropStrategy", rule), jmtValue("dropStrategy", rule))
}

func reneging(rate float64) string {
	return strings.Replace(exponential(rate), "ServiceTimeStrategy", "Reneging", 1)
}

var (
	sizeFive   = []string{"<value>-1</value>", "<value>5</value>"}
	bGoesFirst = []string{`name="a" type`, `name="a" priority="0" type`, `name="b" type`, `name="b" priority="7" type`}
	byPriority = append([]string{"TailStrategy", "TailStrategyPriority"}, bGoesFirst...)
)

func TestJMTKindsOfQueue(t *testing.T) {
	for _, c := range []struct{ file, desk, a, b string }{
		{file: deskWith(dropRule("drop"), sizeFive...), desk: "waiting_room: 2"}, // three of the five are in service
		{file: deskWith(perClass("Impatience", reneging(4), reneging(4))), desk: "patience: 250ms"},
		{file: deskWith("", `"Server"`, `"PSServer"`), desk: "discipline: shared"},
		{file: deskWith("", byPriority...), desk: "discipline: priority", a: "priority: 2", b: "priority: 1"},
		{file: deskWith("", bGoesFirst...)}, // no station heeds it
	} {
		n, said := files{"m.jsimg": c.file}.load(t, "m.jsimg")
		same(t, n, said, `
nodes: {Desk: {servers: 3, current: 4, `+c.desk+`}, Wait: {servers: infinite, scv: 0, service_time: 10}}
flows:
  a: {arrivals: {Desk: 0.5}, routing: {Desk: {Wait: 0.25}}, `+c.a+`}
  b: {arrivals: {Desk: 0.25}, routing: {Desk: {Desk: 0.25}}, work: {Desk: 2}, `+c.b+`}`)
	}
}

func TestJMTRefusesOtherKindsOfQueue(t *testing.T) {
	weighted := perClass("PSStrategy", jmtPart("DPSStrategy", "", ""), jmtPart("DPSStrategy", "", "")) +
		perClass("serviceWeights", jmtValue("", 1), jmtValue("", 2))
	for want, file := range map[string]string{
		"with the rule BAS blocking":     deskWith(dropRule("BAS blocking"), sizeFive...),
		"a capacity of 2 for 3 servers":  deskWith(dropRule("drop"), "<value>-1</value>", "<value>2</value>"),
		"beside the discipline priority": deskWith(dropRule("drop"), append(sizeFive, byPriority...)...),
		"patience that differs by class": deskWith(perClass("Impatience", reneging(4), reneging(1))),
		"favours some classes":           deskWith("", `"Server">`, `"PSServer">`+weighted),
	} {
		_, said := importing(file).load(t, "m.yaml")
		mentions(t, said, want, "cannot be expressed")
	}
}

// A fault must neither hide one further along the route, nor cause one.
func TestJMTGivesAllItsReasonsAtOnce(t *testing.T) {
	_, said := importing(deskWith("", "TailStrategy", "HeadStrategy", "ServiceTunnel", "Fork", exponential(4), jmtLaw("MMPP2Distr"), "0.75", "0.5")).load(t, "m.yaml")
	mentions(t, said, "HeadStrategy", "a Fork section", "MMPP2Distr", "sum to 0.75")
	if reasons := strings.Count(said, "cannot be expressed"); reasons != 4 {
		t.Errorf("%d reasons, want 4:\n%s", reasons, said)
	}
}
