package io.ppls.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChronologyTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "-2|9|10.5|1e3",
        "2024-12-31|2025-01-02|2025-01-02 9:05|2025-01-02T10:05:01.5",
        "2025-01-02T10:00+02:00|2025-01-02T09:00Z",
        "2024-11|2025-02",
        "2024/9/3|2024/10/1",
        "28.02.2025|1.3.2025|01.03.2025 14:00",
        "31.12.99|01.01.00",
        "13/01/2025|02/02/2025",
        "1/13/25 11:00 AM|1/13/25 1:00 PM|2/1/25",
        "01/02/2025|01/03/2025",
        "30-Mar-2025|1-APR-2025",
        "March 30, 2025|April 1, 2025"
      })
  void numbersAndDatesRise(String texts) {
    assertThat(Chronology.keys("when", List.of(texts.split("\\|"))))
        .isSorted()
        .doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @CsvSource({
    "01/02/2025|02/01/2025, the day or the month first",
    "2025-02-28|2025-02-30, holds '2025-02-30'",
    "2025-02-28|7, cannot order",
    "1|2|soon, holds 'soon'"
  })
  void whatHasNoSureOrderIsRefused(String texts, String message) {
    assertThatThrownBy(() -> Chronology.keys("when", List.of(texts.split("\\|"))))
        .hasMessageContaining(message);
  }
}
