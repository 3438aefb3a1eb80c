using DisdroNet.Core.Calibration;
using DisdroNet.Testing;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Benchmarks;

/// <summary>Prints a row of figures for each of several changes to the field station.</summary>
internal static class AccuracyTable
{
    public static string UsualRain => RealRain.Find() is null ? "synthetic rain" : "RD-69 rain";

    /// <param name="arguments">Optionally, another number of stations in a row, and then a part of the names of the rows to run.</param>
    public static (int Stations, Func<string, bool> IsWanted) Choice(IReadOnlyList<string> arguments, int stations) => (
        arguments is [var text, ..] && int.TryParse(text, out var count) && count > 0 ? count : stations,
        name => arguments.Count < 2 || arguments.Skip(1).Any(part => name.Contains(part, StringComparison.OrdinalIgnoreCase)));

    public static Task Print(IReadOnlyList<string> arguments, int stations, string rain, (string Name, Func<Scenario, Scenario> Change)[] cases)
    {
        (stations, var wanted) = Choice(arguments, stations);
        Console.WriteLine($"{stations} stations a row, with 25 mm of {rain} unless the row says otherwise. Figures are percentages.");
        PrintHeadings();
        foreach (var (name, change) in cases.Where(row => wanted(row.Name)))
        {
            Console.WriteLine($"{name,-36}{Row(TrialScore.Of(stations, seed => change(Scenario.Field(seed, RealRain.Find()))))}");
        }

        return Task.CompletedTask;
    }

    public static void PrintHeadings()
    {
        Console.WriteLine($"{"",-36}     size error     band  truth in band              verdict            any  faults");
        Console.WriteLine($"{"",-36} median    90th   median  points  whole  calibrated  weak  wrong   flag   found");
    }

    public static string Row(TrialScore score) =>
        $"{100 * score.MedianError,7:0.0}{100 * score.ErrorQuantile(0.9),8:0.0}{100 * score.MedianHalfWidth,9:0.0}"
        + $"{100 * score.Coverage,8:0.0}{100 * score.WholeCoverage,7:0}"
        + $"{100 * score.ShareOf(Verdict.Calibrated),12:0}{100 * score.ShareOf(Verdict.Weak),6:0}{100 * score.ShareOf(trial => trial.IsConfidentAndWrong),7:0.0}"
        + $"{100 * score.ShareOf(trial => trial.Result.Flags.Count > 0),7:0}"
        + (score.Trials[0].Faults.Count == 0 ? "" : $"{100 * score.ShareOf(trial => trial.FindsEveryFault),8:0}");
}
