package dev.twoq.spring.internal.change;

import dev.twoq.cache.InvalidSettingException;
import dev.twoq.cache.MemoryBudget;
import dev.twoq.spring.internal.properties.MemorySizes;
import dev.twoq.spring.internal.settings.TwoQSettings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A new size for the memory budget. */
final class BudgetChange implements Change {
  static final String FIELD = "maxMemory";

  private final MemoryBudget budget;
  private final long bytes;

  /** Throws {@link InvalidSettingException} unless there is a budget that can take it. */
  BudgetChange(@Nullable MemoryBudget budget, Fields fields) {
    fields.checkAllAmong(List.of(FIELD));
    if (budget == null) {
      throw new InvalidSettingException(
          FIELD,
          fields.read(FIELD, text -> text).orElse(""),
          "there is no budget to resize. Start the application with twoq.max-memory");
    }
    this.budget = budget;
    bytes =
        fields
            .read(FIELD, MemorySizes::budget)
            .orElseThrow(
                () ->
                    new InvalidSettingException(
                        FIELD, "", "it must be a size or a share of the heap"));
  }

  @Override
  public void apply() {
    TwoQSettings.resize(budget, bytes);
  }
}
