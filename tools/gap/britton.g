# Asks britton about elements of a finitely presented group. The program must be on the PATH, or named here.
#
#   Read("britton.g");
#   BrittonIsOne(g);  BrittonAreEqual(g, h);  BrittonConjugator(g, h);

BrittonProgram := Filename(DirectoriesSystemPrograms(), "britton");

# In the letters x1, x2, ..., whatever the generators are called in GAP.
BrittonSpell := function(word)
  local powers;
  powers := ExtRepOfObj(word);
  return JoinStringsWithSeparator(Concatenation(["1"], List([1 .. Length(powers) / 2],
    i -> Concatenation("x", String(powers[2 * i - 1]), "^", String(powers[2 * i])))), "*");
end;

BrittonLetters := G -> JoinStringsWithSeparator(List([1 .. Length(FreeGeneratorsOfFpGroup(G))],
  i -> Concatenation("x", String(i))), ",");

# The line that a command prints for some elements, which are joined by `sign`.
BrittonAsk := function(command, elements, sign)
  local G, presentation, query, answer;
  if BrittonProgram = fail then
    Error("britton is not on the PATH; set BrittonProgram to its file name");
  fi;
  if not ForAll(elements, g -> IsElementOfFpGroup(g) and IsIdenticalObj(FamilyObj(g), FamilyObj(elements[1]))) then
    Error("expected elements of one finitely presented group");
  fi;
  G := CollectionsFamily(FamilyObj(elements[1]))!.wholeGroup;
  presentation := Concatenation("<", BrittonLetters(G), "|",
    JoinStringsWithSeparator(List(RelatorsOfFpGroup(G), BrittonSpell), ","), ">");
  query := JoinStringsWithSeparator(List(elements, g -> BrittonSpell(UnderlyingElement(g))), sign);
  answer := "";
  Process(DirectoryCurrent(), BrittonProgram, InputTextString(query), OutputTextString(answer, false),
    [command, "-g", presentation]);
  answer := Chomp(answer);
  if answer = "" or StartsWith(answer, "error") or StartsWith(answer, "unknown") then
    Error("britton gave no verdict: ", answer);
  fi;
  return answer;
end;

BrittonIsOne := g -> BrittonAsk("solve", [g], "") = "trivial";

BrittonAreEqual := {g, h} -> BrittonAsk("solve", [g, h], "=") = "trivial";

# A z with g^z = h, or fail. GAP writes z out, so that must be possible.
BrittonConjugator := function(g, h)
  local answer, G, statements, names, code;
  answer := BrittonAsk("conjugate", [g, h], "~");
  if answer = "not-conjugate" then
    return fail;
  fi;
  if PositionSublist(answer, "tower") <> fail then
    Error("the conjugator is too large for GAP: ", answer);
  fi;
  G := CollectionsFamily(FamilyObj(g))!.wholeGroup;
  statements := SplitString(answer{[Length("conjugate ") + 1 .. Length(answer)]}, ";");
  if statements = ["1"] then
    return One(G);
  fi;
  names := List(statements{[1 .. Length(statements) - 1]}, s -> SplitString(s, ":")[1]);
  code := Concatenation("function(", BrittonLetters(G), ") local ",
    JoinStringsWithSeparator(Concatenation(names, ["z"]), ","), ";",
    Concatenation(List(statements{[1 .. Length(names)]}, s -> Concatenation(s, ";"))),
    "z := ", statements[Length(statements)], "; return z; end");
  return CallFuncList(EvalString(code), GeneratorsOfGroup(G));
end;
