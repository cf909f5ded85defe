#include "host/batch/reader.hpp"

#include "host/syntax/line_kind.hpp"

namespace britton::detail {

namespace {

class Counting final : public Source {
 public:
  Counting(std::unique_ptr<Source> source, std::uint64_t& count)
      : source_(std::move(source)), count_(&count) {}

  std::size_t read(char* bytes, std::size_t capacity) override {
    return counted(source_->read(bytes, capacity));
  }
  std::size_t read_before(std::string_view stops, std::span<char> room) override {
    return counted(source_->read_before(stops, room));
  }

 private:
  std::size_t counted(std::size_t bytes) {
    *count_ += bytes;
    return bytes;
  }

  std::unique_ptr<Source> source_;
  std::uint64_t* count_;
};

}  // namespace

bool Reader::read(Block& block, std::size_t bytes, ReadingRoom& room) {
  while (!blocks_ || !blocks_->read(block.text, bytes, room)) {
    if (is_paused() || next_input_ == inputs_.size()) return false;
    const Input& input = inputs_[next_input_++];
    source_ = query_text(input, std::make_unique<Counting>(input.open(), stored_bytes_),
                         job_->limits.line_length, job_->holds());
    blocks_.emplace(*source_, job_->limits.line_length, job_->line_buffered ? Cuts::eager : Cuts::free);
    definitions_ = std::make_shared<Definitions>();
    for (const std::string& text : input.definitions) definitions_->add({text, text, 0, text.size()});
    line_ = input.first_line;
  }
  const std::string_view text(block.text.data(), block.text.size());
  block.input = &inputs_[next_input_ - 1];
  block.first_line = std::exchange(line_, line_ + count_lines(text, blocks_->facts()));
  block.queries_before = queries_;
  block.definitions = definitions_;
  block.definitions_before = definitions_->size();
  block.facts = blocks_->facts();
  block.tally.stored_bytes = stored_bytes_;

  if (job_->shard.count == 1 && queries_ >= job_->last_answered() &&
      text.find(':', block.facts.bare) == std::string_view::npos)
    return true;
  LineSplitter splitter = block.lines();
  for (Line line; splitter.next(line);) {
    const LineKind kind = classify(line, job_->blank_is_identity, job_->holds());
    if (kind == LineKind::definitions) definitions_->add(line);
    if (kind == LineKind::query) ++queries_;
  }
  return true;
}

}  // namespace britton::detail
