// A program as a user would write it. The test compares what it prints.
#include <britton/britton.hpp>
#include <future>
#include <iostream>

int main() {
  const britton::Group group("G(1,2)");
  const britton::Word a = group.reduce("a");
  auto elsewhere = std::async(std::launch::async, [&] { return group.is_trivial("taTAA"); });
  std::cout << elsewhere.get() << ' ' << (a * a == group.reduce("taT")) << ' '
            << a.pow("2^200").inverse().text() << ' ' << group.conjugator(a, group.reduce("t")).value().text()
            << ' ';
  for (const britton::Answer& answer : group.batch("solve", "bB\nac\n")) std::cout << answer.verdict << ' ';

  const britton::Integer huge = britton::Integer::parse("tower(100)");
  std::cout << (huge % 1000).text() << ' ' << (huge - 1 < huge) << ' ';
  try {
    std::cout << group.is_trivial("a^");
  } catch (const britton::Error& error) {
    std::cout << error.what() << '\n';
  }
}
