package station

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/headroom/headroom/internal/queueing/numeric"
)

// taggedJob follows one job among n others at M/M/s with processor sharing, in units of the
// mean service time. Others come at the rate a. All n+1 jobs together finish at the rate
// min(n+1, s), and each is as likely to be the one.
type taggedJob struct {
	servers int
	offered float64
	// finds[i] is the probability that the job finds first+i others, and more that it finds
	// more than those. finds is nil if it as good as never has to share.
	first int
	finds []float64
	more  float64
}

// mostSharing is the longest list of numbers beyond the servers. It is reached only above
// 99.9% utilization, and among so many jobs the estimate of slowTime errs by under 1e-5.
const mostSharing = 20_000

func newTaggedJob(q Queue) *taggedJob {
	j := &taggedJob{servers: q.Servers, offered: q.Offered()}
	rho, spread := q.intensity(), 10*math.Sqrt(j.offered)+40
	if j.offered+spread < float64(q.Servers) || rho < 1e-30 {
		return j
	}
	j.first = max(0, int(j.offered-spread))
	last := q.Servers + 2 + int(min(-26/math.Log(rho), mostSharing))
	weight := 1.0
	for n := j.first; n <= last; n++ {
		j.finds = append(j.finds, weight)
		weight *= j.offered / float64(min(n+1, q.Servers))
	}
	j.more = weight / (1 - rho)
	total := floats.Sum(j.finds) + j.more
	floats.Scale(1/total, j.finds)
	j.more /= total
	return j
}

// lack returns what the transform of the job's time, or of its wait, lacks of 1.
//
// With gₙ that for a job among n others, d = min(n+1, s) and r the share of time that counts,
// (z·r + a + d)·gₙ = z·r + a·gₙ₊₁ + d·n/(n+1)·gₙ₋₁. Going down from the longest queue, each gₙ is
// found as α·gₙ₋₁ + β, and the mean over all n so far as A·gₙ₋₁ + B.
func (j *taggedJob) lack(z complex128, waitOnly bool) complex128 {
	if j.finds == nil && waitOnly {
		return 0
	} else if j.finds == nil {
		return z * numeric.Inverse(1+z)
	}
	end, a := j.first+len(j.finds), complex(j.offered, 0)
	var alpha, meanAlpha complex128
	beta, meanBeta := j.slowTime(z, float64(end), waitOnly), j.lackBeyond(z, end, waitOnly)
	for n := end - 1; n >= j.first; n-- {
		present := float64(n + 1)
		finishing, counted := min(present, float64(j.servers)), z
		if waitOnly {
			counted = numeric.Scaled(1-finishing/present, z)
		}
		pivot := numeric.Inverse(counted + complex(finishing, 0) + a*(1-alpha))
		alpha, beta = numeric.Scaled(finishing*float64(n)/present, pivot), (counted+a*beta)*pivot
		weight := meanAlpha + complex(j.finds[n-j.first], 0)
		meanAlpha, meanBeta = weight*alpha, weight*beta+meanBeta
	}
	// Below the first number, g is taken to stay as it is.
	return meanAlpha*beta*numeric.Inverse(1-alpha) + meanBeta
}

// slowTime is lack for a job among very many others. Their number then hardly changes
// during its visit, so its time is about exponential, with the exact mean (n+2)/(2s−a).
func (j *taggedJob) slowTime(z complex128, others float64, waitOnly bool) complex128 {
	mean := (others + 2) / (2*float64(j.servers) - j.offered)
	if waitOnly {
		mean = max(mean-1, 1/(others+1))
	}
	z = numeric.Scaled(mean, z)
	return z * numeric.Inverse(1+z)
}

// lackBeyond is the part of lack from the jobs that find end others or more. How many more
// is about exponential, and is integrated over its logarithm.
func (j *taggedJob) lackBeyond(z complex128, end int, waitOnly bool) complex128 {
	if j.more < 1e-10 {
		return numeric.Scaled(j.more, j.slowTime(z, float64(end), waitOnly))
	}
	rho := j.offered / float64(j.servers)
	var sum complex128
	total := 0.0
	for logExtra := -20.0; logExtra < 4; logExtra += 0.25 {
		extra := math.Exp(logExtra)
		weight := extra * math.Exp(-extra)
		sum, total = sum+numeric.Scaled(weight, j.slowTime(z, float64(end)+extra*rho/(1-rho), waitOnly)), total+weight
	}
	return numeric.Scaled(j.more/total, sum)
}

// everWaits is the probability that the job has to share a server at some time.
func (j *taggedJob) everWaits() float64 { return min(1, real(j.lack(1e30, true))) }

// waitSpread returns E[W²]/E[W]. At a small imaginary z = iε the lack is iεE[W] + ε²E[W²]/2,
// whose two parts lose nothing to rounding.
func (j *taggedJob) waitSpread() float64 {
	spare := float64(j.servers) - j.offered
	epsilon := 1e-6 * min(1, spare)
	lack := j.lack(complex(0, epsilon), true)
	if !(imag(lack) > 1e-280) {
		return 2 / spare / float64(j.servers) // one job too many, until the first of all leaves
	}
	return 2 * real(lack) / imag(lack) / epsilon
}
