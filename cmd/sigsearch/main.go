// Command sigsearch indexes a directory and searches it. See sigsearch --help.
package main

import "github.com/sigsearch/sigsearch/cmd/internal/cli"

func main() { cli.Main(cli.Extension{}) }
