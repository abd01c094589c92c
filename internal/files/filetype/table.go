package filetype

import (
	"slices"
	"strings"
)

// All returns the known types, in the order of their names. Each has the name and the globs that it has in
// ripgrep 13, except mail and office, which ripgrep lacks.
func All() []Type {
	var all []Type
	for line := range strings.Lines(table) {
		if fields := strings.Fields(line); len(fields) > 0 {
			if strings.HasPrefix(line, "\t") {
				last := &all[len(all)-1]
				last.Globs = append(last.Globs, fields...)
			} else {
				all = append(all, Type{fields[0], fields[1:]})
			}
		}
	}
	return all
}

// Ripgreps returns the types that ripgrep has too.
func Ripgreps() []Type {
	return slices.DeleteFunc(All(), func(t Type) bool { return t.Name == "mail" || t.Name == "office" })
}

// table has a type on each line, with its globs. An indented line continues the one before.
const table = `
agda       *.agda *.lagda
aidl       *.aidl
amake      *.bp *.mk
asciidoc   *.adoc *.asciidoc *.asc
asm        *.s *.S *.asm
asp        *.ascx *.ascx.cs *.ascx.vb *.aspx *.aspx.cs *.aspx.vb
ats        *.ats *.dats *.hats *.sats
avro       *.avdl *.avpr *.avsc
awk        *.awk
bazel      BUILD WORKSPACE *.bzl *.bazel *.BUILD *.bazelrc
bitbake    *.bb *.bbappend *.bbclass *.conf *.inc
brotli     *.br
buildstream *.bst
bzip2      *.bz2 *.tbz2
c          *.[chH] *.[chH].in *.cats
cabal      *.cabal
cbor       *.cbor
ceylon     *.ceylon
clojure    *.clj *.cljs *.cljc *.cljx
cmake      CMakeLists.txt *.cmake
coffeescript *.coffee
config     *.conf *.cfg *.ini *.config
coq        *.v
cpp        *.cc *.hh *.[ch]pp *.[ch]xx *.[ChH] *.inl *.cc.in *.hh.in *.[ch]pp.in *.[ch]xx.in *.[ChH].in
creole     *.creole
crystal    *.cr Projectfile
cs         *.cs
csharp     *.cs
cshtml     *.cshtml
css        *.css *.scss
csv        *.csv
cython     *.pyx *.pxd *.pxi
d          *.d
dart       *.dart
dhall      *.dhall
diff       *.diff *.patch
docker     *Dockerfile*
dvc        *.dvc Dvcfile
ebuild     *.ebuild
edn        *.edn
elisp      *.el
elixir     *.ex *.exs *.eex
elm        *.elm
erb        *.erb
erlang     *.erl *.hrl
fidl       *.fidl
fish       *.fish
flatbuffers *.fbs
fortran    *.f *.f77 *.f90 *.f95 *.F *.F77 *.F90 *.F95 *.pfo
fsharp     *.fs *.fsi *.fsx
fut        .fut
gap        *.g *.gap *.gd *.gi *.tst
gn         *.gn *.gni
go         *.go
gradle     *.gradle
groovy     *.groovy *.gradle
gzip       *.gz *.tgz
h          *.h *.hpp
haml       *.haml
haskell    *.hs *.lhs *.hsc *.c2hs *.cpphs
hbs        *.hbs
hs         *.hs *.lhs
html       *.html *.htm *.ejs
idris      *.idr *.lidr
java       *.java *.jsp *.jspx *.properties
jinja      *.j2 *.jinja *.jinja2
jl         *.jl
js         *.js *.jsx *.vue
json       *.json composer.lock
jsonl      *.jsonl
julia      *.jl
jupyter    *.ipynb *.jpynb
k          *.k
kotlin     *.kt *.kts
less       *.less
license    *[.-]LICEN[CS]E* AGPL-*[0-9]* APACHE-*[0-9]* BSD-*[0-9]* CC-BY-* COPYING COPYING[.-]* COPYRIGHT
	COPYRIGHT[.-]* EULA EULA[.-]* GFDL-*[0-9]* GNU-*[0-9]* GPL-*[0-9]* LGPL-*[0-9]* LICEN[CS]E LICEN[CS]E[.-]*
	MIT-*[0-9]* MPL-*[0-9]* NOTICE NOTICE[.-]* OFL-*[0-9]* PATENTS PATENTS[.-]* UNLICEN[CS]E UNLICEN[CS]E[.-]*
	agpl[.-]* gpl[.-]* lgpl[.-]* licen[cs]e licen[cs]e.*
lisp       *.lisp *.lsp *.el *.scm *.sc *.jl
lock       *.lock package-lock.json
log        *.log
lua        *.lua
lz4        *.lz4
lzma       *.lzma
m4         *.ac *.m4
mail       *.eml *.emlx *.mbox *.mbx mbox
make       [Mm]akefile [Mm]akefile.am [Mm]akefile.in *.mk *.mak [Gg][Nn][Uu]makefile [Gg][Nn][Uu]makefile.am
	[Gg][Nn][Uu]makefile.in
mako       *.mako *.mao
man        *.[0-9lnpx] *.[0-9][cEFMmpSx]
markdown   *.md *.markdown *.mdown *.mkdn
matlab     *.m
md         *.md *.markdown *.mdown *.mkdn
meson      meson.build meson_options.txt
minified   *.min.js *.min.css *.min.html
mint       *.mint
mk         mkfile
ml         *.ml
msbuild    *.csproj *.fsproj *.proj *.props *.targets *.vcxproj
nim        *.nim *.nims *.nimf *.nimble
nix        *.nix
objc       *.m *.h
objcpp     *.mm *.h
ocaml      *.ml *.mli *.mll *.mly
office     *.docx *.xlsx *.pptx *.doc *.xls *.ppt *.odt *.ods *.odp *.rtf
org        *.org *.org_archive
pascal     *.dpr *.inc *.lpr *.pas *.pp
pdf        *.pdf
perl       *.pl *.pm *.t *.perl *.PL *.plh *.plx
php        *.php *.phtml *.php3 *.php4 *.php5
po         *.po
pod        *.pod
postscript *.eps *.ps
protobuf   *.proto
ps         *.ps1 *.psm1 *.psd1 *.ps1xml *.cdxml
puppet     *.erb *.pp *.rb
purs       *.purs
py         *.py
qmake      *.prf *.pri *.pro
qml        *.qml
r          *.R *.r *.Rmd *.Rnw
racket     *.rkt
rdoc       *.rdoc
readme     README* *README
red        *.r *.red *.reds
robot      *.robot
rst        *.rst
ruby       *.rb *.rbw *.gemspec Gemfile Rakefile config.ru .irbrc
rust       *.rs
sass       *.sass *.scss
scala      *.scala *.sbt
sh         *.sh *.bash *.zsh *.ksh *.csh *.tcsh *.bashrc *.kshrc *.cshrc .profile .login .logout .kshrc .cshrc
	.tcshrc profile .bashrc .bash_profile .bash_login .bash_logout bashrc bash_profile bash_login bash_logout
	.zshrc .zshenv .zprofile .zlogin .zlogout zshrc zshenv zprofile zlogin zlogout
slim       *.skim *.slim *.slime
smarty     *.tpl
sml        *.sig *.sml
soy        *.soy
spark      *.spark
spec       *.spec
sql        *.sql *.psql
stylus     *.styl
sv         *.h *.sv *.svh *.v *.vg
svg        *.svg
swift      *.swift
swig       *.def *.i
systemd    *.automount *.conf *.device *.link *.mount *.path *.scope *.service *.slice *.socket *.swap *.target
	*.timer
taskpaper  *.taskpaper
tcl        *.tcl
tex        *.tex *.ltx *.bib *.sty *.cls *.dtx *.ins
textile    *.textile
tf         *.tf
thrift     *.thrift
toml       *.toml Cargo.lock
ts         *.ts *.tsx
twig       *.twig
txt        *.txt
typoscript *.ts *.typoscript
vala       *.vala
vb         *.vb
vcl        *.vcl
verilog    *.v *.vh *.sv *.svh
vhdl       *.vhd *.vhdl
vim        *.vim
vimscript  *.vim
webidl     *.idl *.webidl *.widl
wiki       *.mediawiki *.wiki
xml        *.xml *.xsd *.xsl *.xslt *.dtd *.xhtml *.rng *.sch *.xjb *.xml.dist
xz         *.txz *.xz
yacc       *.y
yaml       *.yaml *.yml
yang       *.yang
z          *.Z
zig        *.zig
zsh        *.zsh .zshrc .zshenv .zprofile .zlogin .zlogout zshrc zshenv zprofile zlogin zlogout
zstd       *.zst *.zstd
`
