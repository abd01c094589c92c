package regex

import (
	"flag"
	"os"
	"testing"
)

var benchmarkText = flag.String("text", "regex.go", "the file that BenchmarkFindLine searches")

func usualPatterns() []string {
	return []string{
		`xdp_do_flush`, `(?i)kmalloc`, `TODO|FIXME`, `[A-Z]+_RESUME`, `\bspin_\w+\(`, `\w{5}\s+\w{5}\s+\w{5}`,
		`\b[0-9a-f]{40}\b`, `(?i)\p{Greek}+\d`, `^\s*$`,
	}
}

func BenchmarkCompile(b *testing.B) {
	for _, p := range usualPatterns() {
		b.Run(p, func(b *testing.B) {
			for b.Loop() {
				mustCompile(b, Options{}, p)
			}
		})
	}
}

func BenchmarkFindLine(b *testing.B) {
	text, err := os.ReadFile(*benchmarkText)
	if err != nil {
		b.Fatal(err)
	}
	for _, p := range usualPatterns() {
		b.Run(p, func(b *testing.B) {
			m := mustCompile(b, Options{}, p).NewMatcher()
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				for rest, ok := text, true; ok; {
					var end int
					_, end, ok = m.FindLine(rest)
					rest = rest[end:]
				}
			}
		})
	}
}
