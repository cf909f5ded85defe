// Provides recursion whose frames are on the heap, for depths that the input controls.
//
// A function that returns Recursive<T> calls others of its kind with co_await. run() resumes one frame at a
// time in a loop, so the call stack stays flat in every kind of build.
#pragma once

#include <coroutine>
#include <exception>
#include <utility>
#include <vector>

namespace britton::detail {

template <class T>
class [[nodiscard]] Recursive {
 public:
  struct promise_type;
  using Handle = std::coroutine_handle<promise_type>;

  struct promise_type {
    T value{};
    std::exception_ptr error;
    std::vector<std::coroutine_handle<>>* frames = nullptr;

    Recursive get_return_object() { return Recursive(Handle::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_value(T result) { value = std::move(result); }
    void unhandled_exception() { error = std::current_exception(); }
  };

  Recursive(Recursive&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  ~Recursive() {
    if (handle_) handle_.destroy();
  }

  T run() {
    std::vector<std::coroutine_handle<>> frames{handle_};
    handle_.promise().frames = &frames;
    while (!frames.empty()) {
      frames.back().resume();
      if (frames.back().done()) frames.pop_back();
    }
    return await_resume();
  }

  [[nodiscard]] bool await_ready() const noexcept { return false; }
  template <class Promise>
  void await_suspend(std::coroutine_handle<Promise> caller) {
    handle_.promise().frames = caller.promise().frames;
    caller.promise().frames->push_back(handle_);
  }
  T await_resume() {
    if (handle_.promise().error) std::rethrow_exception(handle_.promise().error);
    return std::move(handle_.promise().value);
  }

 private:
  explicit Recursive(Handle handle) : handle_(handle) {}

  Handle handle_;
};

}  // namespace britton::detail
