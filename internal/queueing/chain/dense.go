package chain

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// dense is the LU factorization of (I−P)ᵀ. That matrix is dominant by columns, so
// the factors keep its signs and even very small flows come out with full precision.
type dense struct {
	factors blas64.General
	pivots  []int
	regular bool
}

func newDense(p matrix) *dense {
	n := p.len()
	d := &dense{factors: blas64.General{Rows: n, Cols: n, Stride: n, Data: make([]float64, n*n)}, pivots: make([]int, n)}
	for i := range n {
		d.factors.Data[i*n+i]++
		for _, m := range p.row(i) {
			d.factors.Data[int(m.To)*n+i] -= m.Probability
		}
	}
	d.regular = lapack64.Getrf(d.factors, d.pivots)
	return d
}

func (d *dense) solve(x []float64, transposed bool) bool {
	side := blas.Trans
	if transposed {
		side = blas.NoTrans
	}
	if d.regular {
		lapack64.Getrs(side, d.factors, blas64.General{Rows: len(x), Cols: 1, Stride: 1, Data: x}, d.pivots)
	}
	return d.regular
}
