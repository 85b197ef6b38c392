package sparksmop.internal.io.table;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassWordsTest {
  @ParameterizedTest
  @CsvSource({
    "ctrl, case",
    "CTL, AD",
    "Ctrl1, Case1",
    "HC, COPD",
    "healthy control, AD",
    "healthy_donor, cancer",
    "unexposed, exposed",
    "untreated, drug",
    "inactive, active",
    "insensitive, sensitive",
    "asymptomatic, Symptomatic",
    "unstable, stable",
    "NonDiabetic, Diabetic",
    "Non-responder, CR",
    "nonsmoker, current",
    "never smoker, current smoker",
    "No disease, Disease",
    "disease-free, diseased",
    "no, Yes",
    "N, C",
    "-, +",
    "HER2-, HER2+",
    "placebo, aspirin",
    "wild type, KO",
    "normal, abnormal",
    "healthy, unhealthy",
    "normal, not normal",
    "negative control, positive control",
    "non-diabetic control, diabetic",
    "benign, atypical",
    "none, mild",
    "cat, dog",
    "bad, Good",
    "inside, outside"
  })
  void theNegativeClassComesFirst(String negative, String positive) {
    assertEquals(List.of(negative, positive), ClassWords.ordered(negative, positive));
    assertEquals(List.of(negative, positive), ClassWords.ordered(positive, negative));
  }
}
