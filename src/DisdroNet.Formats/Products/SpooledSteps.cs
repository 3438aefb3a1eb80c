using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>The steps of one station or several, to be read back column by column.</summary>
internal sealed class SpooledSteps : IDisposable
{
    /// <summary>The columns that every step has. A time is the step's end, in seconds since 1970; the state and the verdict are places in their lists of names.</summary>
    public const int Time = 0, State = 1, Verdict = 2, Marks = 3, Coverage = 4, FirstVariable = 5;

    private readonly List<(ProductFeed Feed, long FirstRow, long Rows)> stations = [];
    private ColumnSpool? spool;

    public static string[] StateNames { get; } = [.. Enum.GetValues<StepState>().Select(ProductSet.NameOf)];

    public static string[] VerdictNames { get; } = [.. Enum.GetValues<Verdict>().Select(ProductSet.NameOf), ProductSet.AsReported];

    /// <summary>Without their steps.</summary>
    public IReadOnlyList<ProductFeed> Stations => [.. stations.Select(station => station.Feed)];

    /// <summary>That of the first station, which the others share.</summary>
    public StepLayout Layout => field ??= new StepLayout(stations[0].Feed.Header);

    /// <summary>The column of N(D), which has a number for each class in every row.</summary>
    public int Concentrations => FirstVariable + Layout.Variables.Length;

    public async Task AddAsync(ProductFeed feed, CancellationToken cancellation)
    {
        // A station's records must not outlive its steps.
        stations.Add((feed with { Steps = AsyncEnumerable.Empty<ProductStep>() }, spool?.Rows ?? 0, 0));
        spool ??= new ColumnSpool([.. Enumerable.Repeat(1, Concentrations), .. Layout.Classes > 0 ? [Layout.Classes] : Array.Empty<int>()]);
        var (row, isAsReported) = (new double[FirstVariable + Layout.Width], feed.Header.IsAsReported);
        await foreach (var step in feed.Steps.WithCancellation(cancellation))
        {
            (row[Time], row[State], row[Marks], row[Coverage]) = ((step.Period.To - DateTime.UnixEpoch).TotalSeconds, (int)step.State, (int)step.Marks, step.Coverage);
            row[Verdict] = isAsReported ? VerdictNames.Length - 1 : (int)step.Verdict;
            Layout.Fill(step, row.AsSpan(FirstVariable));
            spool.Add(row);
        }

        stations[^1] = stations[^1] with { Rows = spool.Rows - stations[^1].FirstRow };
    }

    public long RowsOf(int station) => stations[station].Rows;

    public IEnumerable<double> Read(int column, int station) => spool!.Read(column, stations[station].FirstRow, stations[station].Rows);

    public IEnumerable<double> Read(int column) => spool!.Read(column, 0, spool.Rows);

    public void Dispose() => spool?.Dispose();
}
