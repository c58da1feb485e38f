/** Operators come as flat lists, which `precedence.ts` orders. */
export const GRAMMAR = String.raw`
V {
  File = word<"vars"> ":" NonemptyListOf<Declaration, ","> Fair? Rule
  Declaration = Type name
  Fair = word<"fair"> ":" Formula
  Rule = word<"spec"> ":" Formula  -- spec
       | word<"inv"> ":" Expression (word<"over"> Target)?  -- inv

  Type = BaseType Dimension*
  BaseType = name ("." name)?  -- named
           | "(" NonemptyListOf<Type, ","> ")"  -- tuple
  Dimension = "[" digits? "]"

  Formula = Temporal (connective Temporal)*
  Temporal = temporalPrefix* FormulaTerm
  FormulaTerm = event "(" Target ("," Expression)? ")"  -- atom
              | "(" Formula ")"  -- group
  event = word<"started"> | word<"finished"> | word<"reverted"> | word<"executed">
  temporalPrefix = "!" | "[]" | "<>" | word<"X">
  connective (an operator) = word<"U"> | word<"R"> | ";" | "&&" | "||" | "==>"

  Target = "*"  -- any
         | name "." "*"  -- contract
         | name "." name Parameters?  -- function
  Parameters = "(" ListOf<name, ","> ")"

  Expression = Operand (operator Operand)*
  Operand = prefix* Primary Suffix*
  Primary = word<"forall"> "{" name (":" | word<"in">) Expression "}" "(" Expression ")"  -- forall
          | word<"fsum"> Filter "(" Expression ")"  -- sum
          | word<"state_fold"> Filter "(" "(" name ")" "->" Expression "," Expression ")"  -- fold
          | "(" Expression ")"  -- group
          | number
          | string
          | name  -- name
  Filter = "{" Target (word<"when"> Expression)? "}"
  Suffix = "." name  -- member
         | "[" Expression "]"  -- index
         | "(" ListOf<Expression, ","> ")"  -- call
  prefix = "!" | "-"
  operator (an operator)
    = "==>" | "=" | "!=" | "<=" | ">=" | "<" | ">" | "&&" | "||"
    | "+" | "-" | "*" | "/" | "%"

  number (a number) = "0x" hexDigit+ ~namePart  -- hex
                    | digits ("." digits)? ("e" digits)? ~namePart  -- decimal
  digits (a number) = digit+ ("_" digit+)*
  string (a string) = "\"" (~("\"" | "\n") "\\"? any)* "\""
  name (a name) = ~digit namePart+
  namePart = "a".."z" | "A".."Z" | digit | "_" | "$"
  word<text> = text ~namePart
  space += ("#" | "//") (~"\n" any)*  -- comment
}`;

/** A string or a comment. */
export const OPAQUE = /"(?:\\[^]|[^"\\\n])*"|(?:#|\/\/)[^\n]*/;
