package bench

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

// A server holds an index open, and runs all its queries on request.
type server interface {
	times() (seconds []float64, err error)
	counts() (files []float64, err error)
	close() error
}

// A coprocess is a running program that answers each line of its input with a line.
type coprocess struct {
	*process
	requests io.WriteCloser
	answers  *bufio.Reader
}

func (b *Bench) startCoprocess(c command) (*coprocess, error) {
	p := b.process(c)
	requests, err := p.StdinPipe()
	if err != nil {
		return nil, err
	}
	answers, err := p.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return &coprocess{p, requests, bufio.NewReader(answers)}, p.Start()
}

func (p *coprocess) ask(request string) (string, error) {
	_, _ = io.WriteString(p.requests, request+"\n") // if it has ended, reading says why
	return p.readLine()
}

func (p *coprocess) readLine() (string, error) {
	line, err := p.answers.ReadString('\n')
	if err != nil {
		return "", cmp.Or(p.close(), err)
	}
	return strings.TrimRight(line, "\r\n"), nil
}

func (p *coprocess) close() error {
	p.requests.Close()
	return p.explain(p.Wait())
}

// A driverServer speaks the protocol of package driver.
type driverServer struct {
	*coprocess
	queries int
}

// startDriver has a driver serve the index in dir. The command lacks only the protocol's own arguments.
func (b *Bench) startDriver(driver command, dir string, queries workload.Queries) (server, error) {
	if err := os.MkdirAll(b.path(scratchDir), 0o700); err != nil {
		return nil, err
	}
	file, err := os.CreateTemp(b.path(scratchDir), "queries-")
	if err != nil {
		return nil, err
	}
	if err := errors.Join(file.Close(), queries.Write(file.Name())); err != nil {
		return nil, err
	}
	driver.args = slices.Concat(driver.args, []string{"serve", dir, file.Name()})
	p, err := b.startCoprocess(driver)
	if err != nil {
		return nil, err
	}
	return driverServer{p, len(queries)}, nil
}

func (s driverServer) times() ([]float64, error)  { return s.numbers("time", 1e-9) }
func (s driverServer) counts() ([]float64, error) { return s.numbers("count", 1) }

func (s driverServer) numbers(request string, unit float64) ([]float64, error) {
	line, err := s.ask(request)
	if err != nil {
		return nil, err
	}
	var numbers []float64
	for field := range strings.FieldsSeq(line) {
		number, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, number*unit)
	}
	if len(numbers) != s.queries {
		return nil, fmt.Errorf("%d answers to %d queries", len(numbers), s.queries)
	}
	return numbers, nil
}
