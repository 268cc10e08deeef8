package io.ppls.cli;

import io.ppls.error.FitWarning;
import io.ppls.result.Result;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Replaces the spec's field names in a message by their flags. Quoted text is left alone. */
final class FlagWords {
  /** Each entry is "old = new". Where one starts like another, the longer comes first. */
  private static final List<String> WORDS =
      List.of(
          "set missing to = use --missing",
          "set basis.knots to = use --knots",
          "Set scale, = Use --scale,",
          "Set penalty.type (for spectra, DIFFERENCE or --smooth) = Choose a --penalty (for spectra, --smooth)",
          "group the folds by the column = use --group-column with the column",
          "or else by the response = or else with the response",
          "Make it the labelColumn = Make it the --label-column",
          "Check predictors and exclude = Check -x and --exclude",
          "in predictors = in -x",
          "in exclude = in --exclude",
          "set spectrum to [] = use --no-spectrum",
          "list them in spectrum = list them in --spectrum",
          "spectrum names = --spectrum names",
          "predictors names = -x names",
          "exclude names = --exclude names",
          "responses names = -y names",
          "categories names = --categories names",
          "set robust to false = use --no-robust",
          "robust finds = --robust finds",
          "robust judges = --robust judges",
          "classify takes one column that names each row's class, but responses has = --classify takes one column that names each row's class, but -y has",
          "classify learns = --classify learns",
          "remove classify = remove --classify",
          "Use the scheme RANDOM = Use --scheme RANDOM",
          "jackknife needs = --jackknife needs",
          "jackknife compares = --jackknife compares",
          "set outerFolds to = use --outer-folds",
          "outerFolds = --outer-folds",
          "linearOnly = --linear-only",
          "only to auto = only to --auto",
          "auto chooses = --auto chooses",
          "auto draws = --auto draws",
          "auto blends = --auto blends",
          "with auto = with --auto",
          "Remove auto, or the method, penalty, scale and = Remove --auto, or --method, --penalty, --smooth, --scale and",
          "Remove the basis, method, penalty or candidates = Remove --basis, --splines, --method or --penalty, or the candidates in --spec",
          "Remove jackknife and selection = Remove --jackknife and --selection",
          "the selection ONE_STANDARD_ERROR = --selection",
          "ONE_STANDARD_ERROR needs = --selection ONE_STANDARD_ERROR needs",
          "responses is empty = -y is empty",
          "the scheme NONE = --scheme NONE",
          "The scheme = --scheme",
          "the schemes = --scheme",
          "another scheme = another --scheme",
          "a scheme with folds = a --scheme with folds",
          "the penalty DI = --penalty DI",
          "the penalty MATRIX = --penalty MATRIX",
          "the penalty NONE = --penalty NONE",
          "the basis SPLINE = --basis SPLINE",
          "the basis GAUSSIAN = --basis GAUSSIAN",
          "the bases SPLINE = --basis SPLINE",
          "Use DIFFERENCE = Use --penalty DIFFERENCE",
          "Use PLS, = Use --method PLS,",
          "or use PLS = or use --method PLS",
          "or use RANDOM = or use --scheme RANDOM",
          "both a column and kennardStone = both a column and --kennard-stone",
          "testRows come from = The rows of --test-rows or --kennard-stone come from",
          "Use 1 or more, or leave it null = Use 1 or more, or leave it out",
          "maxComponents = --max-components",
          "blockSelection = --block-selection",
          "jobId has = --job-id has",
          "timeoutSeconds = --timeout-seconds",
          "weightColumn = --weight-column",
          "labelColumn = --label-column",
          "dropRows = --drop-rows",
          "testRows.kennardStone = --kennard-stone",
          "testRows = --test-rows",
          "basis.size = --basis-size",
          "basis.degree = --degree",
          "basis.gamma = --gamma",
          "basis.knots = --knots",
          "basis.extrapolation = --extrapolation",
          "penalty.lambdas = --lambdas",
          "penalty.order = --order",
          "validation.folds = --folds",
          "validation.repeats = --repeats",
          "validation.column = --fold-column or --group-column",
          "preprocessing has = --preprocess has",
          "preprocessing.window = the WINDOW in --preprocess",
          "preprocessing.degree = the DEGREE in --preprocess",
          "preprocessing.derivative = the DERIVATIVE in --preprocess",
          "preprocessing.smoothness = the SMOOTHNESS in --preprocess",
          "preprocessing.asymmetry = the ASYMMETRY in --preprocess");

  private FlagWords() {}

  static String of(String message) {
    if (message.startsWith("The spec ") || message.startsWith("In the spec")) {
      return message;
    }
    // An apostrophe after a letter opens no quotation.
    Matcher quoted = Pattern.compile("(?<!\\w)'.*?'(?!\\w)").matcher(message);
    StringBuilder text = new StringBuilder();
    int from = 0;
    for (; quoted.find(); from = quoted.end()) {
      text.append(reword(message.substring(from, quoted.start()))).append(quoted.group());
    }
    text.append(reword(message.substring(from)));
    return text.toString().replaceFirst("^the ", "The ");
  }

  /** Rewords the warnings of a result, for a page that a command writes. */
  static Result in(Result result) {
    return result.with(
        result.calibration(),
        result.test(),
        result.warnings().stream()
            .map(warning -> new FitWarning(warning.code(), of(warning.message())))
            .toList());
  }

  private static String reword(String text) {
    String reworded = text;
    for (String pair : WORDS) {
      String[] words = pair.split(" = ", 2);
      reworded = reworded.replace(words[0], words[1]);
    }
    return reworded;
  }
}
