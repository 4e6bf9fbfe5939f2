//go:build unix && soak

package worker_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/store"
)

const (
	soakRuns     = 1000
	soakNetworks = 100
	soakModel    = `
name: shop-%d
nodes: {gateway: {cost: 0.4}, web: {cost: 1.5}, db: {cost: 6}}
arrivals: {gateway: 100/s}
routing: {gateway: {web: 1}, web: {db: 0.7}}
targets: [{delay: 50ms}]`
)

// soakOffice has a server of its own, which syncs to disk and goes by the real clock.
func soakOffice(t *testing.T) (o *office, networks []*model.Network, restart func()) {
	url, restart := dbtest.OwnServer(t)
	o = officeAt(t, url)
	for i := range soakNetworks {
		o.submit(fmt.Sprintf(soakModel, i))
		_, err := o.db.SetSchedule(t.Context(), &store.Schedule{Network: o.network.Name, Cron: "0 0 29 2 *", TimeZone: "UTC",
			Policy: store.Policy{Statistic: "mean", Growth: 0.05, MinSaving: 0.05, TimeLimit: time.Minute}})
		o.check(err)
		networks = append(networks, o.network)
	}
	return o, networks, restart
}

// queueRuns adds runs, each after a measurement that may change its outcome.
func (o *office) queueRuns(networks []*model.Network, count int, random *rand.Rand) {
	for range count {
		o.network, o.now = networks[random.IntN(len(networks))], time.Now()
		o.measure(rates{at("gateway"): 50 + 100*random.Float64()})
		_, err := o.db.RunSchedule(o.t.Context(), o.network.Name, "ann")
		o.check(err)
	}
}

func TestSoak(t *testing.T) {
	o, networks, restart := soakOffice(t)
	random := rand.New(rand.NewPCG(1, 2))
	var alive [4]*process
	var all []*process
	killedAt := map[*process]time.Time{}
	start := func(i int) {
		alive[i] = startProcess(t, o.url, "worker", "--concurrency", "2")
		all = append(all, alive[i])
	}
	for i := range alive {
		start(i)
	}

	// Runs come in bursts, so that workers are busy when the blow falls.
	const rounds = 50
	for round := range rounds {
		o.queueRuns(networks, soakRuns/rounds, random)
		time.Sleep(time.Duration(random.IntN(20)) * time.Millisecond)
		switch i := random.IntN(len(alive)); round {
		case rounds / 3:
			restart()
			o.reconnect()
		case 2 * rounds / 3:
			o.crashDatabase()
			o.reconnect()
		default:
			alive[i].kill()
			killedAt[alive[i]] = time.Now()
			start(i)
		}
		time.Sleep(time.Second)
	}
	for deadline := time.Now().Add(5 * time.Minute); o.count(`bi.runs WHERE finished_at IS NULL`) > 0 && time.Now().Before(deadline); {
		time.Sleep(time.Second)
	}
	for _, p := range alive {
		o.check(p.cmd.Process.Signal(syscall.SIGTERM))
		o.check(p.wait())
	}

	o.checkLedger()
	slowest := checkLogs(t, all, killedAt)
	t.Logf("%d runs, %d workers killed, 1 restart and 1 crash of the database", soakRuns, len(killedAt))
	t.Logf("%d runs chose a design; %d were interrupted; the slowest was taken up %.0f s after its worker was killed",
		o.count(`bi.runs WHERE outcome = 'chosen'`), o.count(`bi.runs WHERE attempts > 1`), slowest.Seconds())
}

// crashDatabase kills one of the server's processes, at which it drops all the others
// and recovers from its log.
func (o *office) crashDatabase() {
	var pid int
	o.check(o.sql.QueryRow(o.t.Context(), `SELECT pg_backend_pid()`).Scan(&pid))
	o.check(syscall.Kill(pid, syscall.SIGKILL))
	time.Sleep(time.Second)
}

func (o *office) reconnect() {
	await(o.t, func() bool {
		db, err := store.Open(o.t.Context(), o.url, store.Options{})
		if err == nil {
			o.db = db
			o.t.Cleanup(db.Close)
		}
		return err == nil
	})
	o.sql.Reset()
}

// checkLedger wants every run ended once, with one whole design and its choice.
func (o *office) checkLedger() {
	for _, from := range []string{
		`bi.runs`,
		`bi.designs`,
		`bi.runs r JOIN bi.designs d USING (design_id, network) WHERE r.state = 'succeeded' AND d.status = 'optimal'`,
		`(SELECT FROM bi.design_resources GROUP BY design_id HAVING count(*) = 3) whole`,
		`(SELECT FROM bi.design_queues GROUP BY design_id HAVING count(*) = 3) whole`,
		`(SELECT FROM bi.design_targets GROUP BY design_id HAVING count(*) = 1) whole`,
		`(SELECT FROM bi.design_traffic GROUP BY design_id HAVING count(*) = 1) whole`,
		`(SELECT FROM bi.reports GROUP BY design_id HAVING count(*) = 3) whole`,
		`bi.runs r WHERE (outcome = 'chosen')::int = (SELECT count(*) FROM bi.choices WHERE design_id = r.design_id)`,
		`bi.runs r WHERE previous_design_id IS NOT DISTINCT FROM
			(SELECT max(design_id) FROM bi.runs WHERE network = r.network AND run_id < r.run_id AND outcome = 'chosen')`,
	} {
		if got := o.count(from); got != soakRuns {
			o.t.Errorf("%s has %d rows, want %d", from, got, soakRuns)
		}
	}
}

// checkLogs wants no run to succeed twice, and returns the longest that a killed
// worker's run waited for another.
func checkLogs(t *testing.T, all []*process, killedAt map[*process]time.Time) (slowest time.Duration) {
	succeeded, starts := map[int64]int{}, map[int64][]time.Time{}
	orphans := map[int64]time.Time{}
	for _, p := range all {
		last := map[int64]string{}
		for _, line := range p.log {
			switch last[line.RunID] = line.Message; line.Message {
			case "run started":
				starts[line.RunID] = append(starts[line.RunID], line.seen)
			case "run succeeded":
				if succeeded[line.RunID]++; succeeded[line.RunID] > 1 {
					t.Errorf("run %d succeeded twice", line.RunID)
				}
			}
		}
		for id, message := range last {
			if message == "run started" && killedAt[p].After(orphans[id]) {
				orphans[id] = killedAt[p]
			}
		}
	}
	for id, killed := range orphans {
		for _, started := range starts[id] {
			slowest = max(slowest, started.Sub(killed))
		}
	}
	if slowest == 0 || slowest > time.Minute {
		t.Errorf("the longest wait after a kill was %v, want one above 0 and within a minute", slowest)
	}
	return slowest
}

func TestThroughput(t *testing.T) {
	for _, workers := range []int{1, 2} {
		t.Run(fmt.Sprint(workers), func(t *testing.T) {
			o, networks, _ := soakOffice(t)
			o.queueRuns(networks, soakRuns, rand.New(rand.NewPCG(1, 2)))
			began := time.Now()
			var started []*process
			for range workers {
				started = append(started, startProcess(t, o.url, "worker", "--once", "--concurrency", "1"))
			}
			for _, p := range started {
				o.check(p.wait())
			}
			t.Logf("%.0f runs a second", soakRuns/time.Since(began).Seconds())
			o.checkLedger()
		})
	}
}

// TestMillionRows times the whole command, until five million rows are stored and
// the last million replaced.
func TestMillionRows(t *testing.T) {
	url, _ := dbtest.OwnServer(t)
	o := officeAt(t, url)
	const nodes, times = 100, 10_000
	yaml := "nodes:\n"
	for i := range nodes {
		yaml += fmt.Sprintf("  n%d: {}\n", i)
	}
	o.submit(yaml + "arrivals: {n0: 1/s}")
	random := rand.New(rand.NewPCG(1, 2))
	path := filepath.Join(t.TempDir(), "traffic.csv")
	for _, batch := range []int{0, 1, 2, 3, 4, 4} {
		csv := []byte("time,node,rate\n")
		for i := range times {
			at := time.Unix(int64(batch*times+i)*300, 0).UTC().Format(time.RFC3339)
			for node := range nodes {
				csv = fmt.Appendf(csv, "%s,n%d,%.6f\n", at, node, 100*random.Float64())
			}
		}
		o.check(os.WriteFile(path, csv, 0o600))
		began := time.Now()
		o.check(startProcess(t, url, "traffic", "add", "shop", path).wait())
		took := time.Since(began)
		stored := o.count(`bi.traffic`)
		if stored != (batch+1)*nodes*times {
			t.Errorf("%d rows are stored after batch %d", stored, batch)
		}
		t.Logf("%.1f s, leaving %d rows", took.Seconds(), stored)
	}
}
