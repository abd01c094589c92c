package query

import (
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
)

// Limits, all far above real use.
const (
	maxLength = 64 << 10
	maxWords  = 4096
	maxDepth  = 100
	maxSlop   = 1000
	maxEdits  = 2
)

// Options say how a query is read.
type Options struct {
	Language analyze.Language
	Any      bool // plain language: no operators, and any word will do
	OneLine  bool
	Prefix   bool // the query is still being typed
}

// Parse reads a query. Its errors are of type *Error.
func Parse(text string, opts Options) (*Query, error) {
	if len(text) > maxLength {
		return nil, &Error{0, fmt.Sprintf("is longer than %d bytes", maxLength), "shorten it"}
	}
	p := &parser{Query: &Query{Language: opts.Language, OneLine: opts.OneLine}, atoms: map[Key]int{}}
	root, err := p.parse(text, opts)
	switch {
	case err != nil:
		return nil, err
	case root == nil:
		return nil, &Error{0, "has no word in it", "punctuation is not searched, so add a word or a number"}
	case p.words > maxWords:
		return nil, &Error{0, fmt.Sprintf("has more than %d words", maxWords), "shorten it"}
	case opts.OneLine && root.Evaluate(make([]Truth, len(p.Leaves))) == True:
		return nil, &Error{0, "holds on every empty line", "within a line, add a word that must be there"}
	}
	p.Root = *root
	p.scoreLoneStopWords()
	return p.Query, nil
}

// A parser builds a Query by recursive descent. Its methods return a nil node for brackets that hold no word.
type parser struct {
	*Query
	atoms   map[Key]int // by term, not by the word typed
	items   []item
	words   int
	depth   int
	negated bool
	// stopFrequencies is, for each atom, how often it was typed as a stop word and not negated.
	stopFrequencies []int
}

func (p *parser) parse(text string, opts Options) (root *Node, err error) {
	switch {
	case opts.Any && opts.Prefix:
		return p.unfinishedAnyOf(text), nil
	case opts.Any:
		return p.anyOf(text), nil
	case opts.Prefix:
		p.items, err = lexUnfinished(text)
	default:
		p.items, err = lex(text)
	}
	if err != nil {
		return nil, err
	}
	if root, err = p.disjunction(); err == nil && p.items[0].kind == closeItem {
		err = &Error{p.items[0].column, "a bracket closes nothing", "add a ( before it, or remove it"}
	}
	return root, err
}

func (p *parser) take() item {
	next := p.items[0]
	if next.kind != endItem {
		p.items = p.items[1:]
	}
	return next
}

func join(op Op, children []Node) *Node {
	switch len(children) {
	case 0:
		return nil
	case 1:
		return &children[0]
	}
	return &Node{Op: op, Children: children}
}

func lacksOperand(operator item) error {
	const fix = "add one, or put it in quotes to search for it"
	return &Error{operator.column, operator.text + " lacks a word to apply to", fix}
}

func (p *parser) disjunction() (*Node, error) {
	var children []Node
	for operator := (item{}); ; operator = p.take() {
		child, err := p.conjunction()
		more := p.items[0].kind == orItem
		switch {
		case err != nil:
			return nil, err
		case child != nil:
			children = append(children, *child)
		case operator.kind == orItem:
			return nil, lacksOperand(operator)
		case more:
			return nil, lacksOperand(p.items[0])
		}
		if !more {
			return join(Or, children), nil
		}
	}
}

func (p *parser) conjunction() (*Node, error) {
	var children []Node
	for p.startsOperand() || p.items[0].kind == andItem {
		var operator item
		if p.items[0].kind == andItem {
			if operator = p.take(); len(children) == 0 || !p.startsOperand() {
				return nil, lacksOperand(operator)
			}
		}
		child, err := p.operand()
		switch {
		case err != nil:
			return nil, err
		case child != nil:
			children = append(children, *child)
		case operator.kind == andItem:
			return nil, lacksOperand(operator)
		}
	}
	return join(And, children), nil
}

func (p *parser) startsOperand() bool {
	kind := p.items[0].kind
	return kind == wordItem || kind == quotedItem || kind == openItem || kind == notItem
}

func (p *parser) operand() (*Node, error) {
	first := p.take()
	if p.depth++; p.depth > maxDepth {
		problem := fmt.Sprintf("brackets and NOTs nest more than %d deep", maxDepth)
		return nil, &Error{first.column, problem, "flatten them"}
	}
	defer func() { p.depth-- }()
	switch first.kind {
	case openItem:
		inner, err := p.disjunction()
		if err == nil && p.take().kind != closeItem {
			err = &Error{first.column, "a bracket is not closed", "add a ) after it, or remove it"}
		}
		return inner, err
	case notItem:
		return p.negation(first)
	}
	if first.unfinished {
		return p.unfinishedLeaf(first)
	}
	return p.leaf(first)
}

func (p *parser) negation(operator item) (*Node, error) {
	if !p.startsOperand() {
		return nil, lacksOperand(operator)
	}
	p.negated = !p.negated
	inner, err := p.operand()
	p.negated = !p.negated
	switch {
	case err != nil:
		return nil, err
	case inner == nil:
		return nil, lacksOperand(operator)
	}
	return &Node{Op: Not, Children: []Node{*inner}}, nil
}

// scoreLoneStopWords leaves stop words out of the score, unless there is nothing else.
func (p *parser) scoreLoneStopWords() {
	if slices.ContainsFunc(p.Atoms, func(atom Atom) bool { return atom.QueryFrequency > 0 }) {
		return
	}
	for i, weight := range p.stopFrequencies {
		p.Atoms[i].QueryFrequency = weight
	}
}
