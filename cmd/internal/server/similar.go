package server

import (
	"context"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/search"
)

type similarAnswer struct {
	Files []similarFile `json:"files"`
}

type similarFile struct {
	printer.FileName
	Similarity float64 `json:"similarity"`
}

func (a *api) similar(ctx context.Context, p *parameters) (*similarAnswer, error) {
	name := p.required("path")
	opts := search.SimilarOptions{Limit: p.number("limit", 10, 1, maxFiles), Metric: search.Metric(p.text("metric"))}
	if err := p.check(); err != nil {
		return nil, err
	}
	neighbours, err := a.backend.Similar(ctx, name, opts)
	answer := &similarAnswer{make([]similarFile, len(neighbours))}
	for i, neighbour := range neighbours {
		answer.Files[i] = similarFile{printer.NewFileName(neighbour.Name), neighbour.Similarity}
	}
	return answer, orNotIndexed(err, name)
}
