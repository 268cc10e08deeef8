package io.ppls.table;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a fit wants of a file's columns.
 *
 * @param numeric those that must hold numbers
 * @param takesOthers whether the remaining numeric columns are used too
 * @param grouping one whose cells only name folds or groups, and so may be text
 * @param categories those whose cells name levels, and so may be text too
 */
public record Roles(
    List<String> numeric,
    boolean takesOthers,
    List<String> excluded,
    @Nullable String grouping,
    List<String> categories) {}
