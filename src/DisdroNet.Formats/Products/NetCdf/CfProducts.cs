using DisdroNet.Core;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using static DisdroNet.Formats.Products.NetCdf.CfVariables;

namespace DisdroNet.Formats.Products.NetCdf;

/// <summary>Products as CF time series. A network's stations share one time axis, and each is missing outside its own span.</summary>
internal sealed class CfProducts
{
    private static readonly Dimension Diameter = new("diameter_bin_center", DiameterClasses.All.Count);
    private static readonly Dimension Ends = new("nv", 2);

    private readonly SpooledSteps steps;
    private readonly IReadOnlyList<ProductFeed> stations;
    private readonly bool isNetwork;
    private readonly Period span;
    private readonly TimeSpan step;
    private readonly Dimension time;
    private readonly Dimension[] ofStations;

    private CfProducts(SpooledSteps steps, bool isNetwork, Period span)
    {
        (this.steps, stations, this.isNetwork, this.span, step) = (steps, steps.Stations, isNetwork, span, steps.Stations[0].Step);
        time = new Dimension("time", (int)(isNetwork ? StepsBefore(span.To) : steps.RowsOf(0)));
        ofStations = isNetwork ? [new Dimension("station", stations.Count)] : [];
    }

    private Dimension[] OfSteps => [.. ofStations, time];

    public static async Task WriteAsync(Stream output, IAsyncEnumerable<ProductFeed> stations, bool isNetwork, CancellationToken cancellation)
    {
        using var steps = new SpooledSteps();
        Period? span = null;
        await foreach (var (index, feed) in stations.Index().WithCancellation(cancellation))
        {
            span = feed.Count > 0 ? feed.Span.Hull(span ?? feed.Span) : throw new BadInputException("The period holds no steps to write.");
            RequireRoom(index + 1, span.Value.Duration / feed.Step, feed.Header.WithConcentrations);
            await steps.AddAsync(feed, cancellation);
        }

        await new CfProducts(steps, isNetwork, span!.Value).WriteAsync(output, cancellation);
    }

    private static void RequireRoom(int stations, double steps, bool withConcentrations)
    {
        var most = ClassicFile.MostBytesInVariable / (withConcentrations ? Diameter.Length * sizeof(float) : Ends.Length * sizeof(double));
        if (stations * steps > most)
        {
            throw new BadInputException(
                $"One NetCDF file holds at most {most:N0} steps of all its stations together, and these would be {stations * steps:N0} or more. "
                + $"Take a shorter span, a longer step{(withConcentrations ? ", variables without ND" : "")} or Parquet.");
        }
    }

    private Task WriteAsync(Stream output, CancellationToken cancellation)
    {
        var sites = new CfStations(stations, ofStations);
        var places = sites.Coordinates().ToList();
        var coordinates = string.Join(' ', places.Select(variable => variable.Name));
        Variable[] variables =
        [
            .. TimeAxis(),
            .. places,
            .. sites.Descriptions(),
            .. Quality().Concat(Quantities()).Select(variable => variable.With(("coordinates", coordinates))),
            .. steps.Layout.Classes > 0 ? Concentrations(coordinates) : [],
            .. CalibrationVariables.Of(stations, isNetwork),
        ];
        return ClassicFile.WriteAsync(output, sites.GlobalAttributes(), variables, cancellation);
    }

    private long StepsBefore(DateTime instant) => (instant - span.From).Ticks / step.Ticks;

    private IEnumerable<double> Column(int column, double whereMissing, int width = 1) => !isNetwork ? steps.Read(column) : stations.SelectMany((feed, index) =>
        Enumerable.Repeat(whereMissing, (int)StepsBefore(feed.Span.From) * width)
            .Concat(steps.Read(column, index))
            .Concat(Enumerable.Repeat(whereMissing, (int)(time.Length - StepsBefore(feed.Span.To)) * width)));

    private Variable[] TimeAxis()
    {
        var (start, length) = ((span.From - DateTime.UnixEpoch).TotalSeconds, step.TotalSeconds);
        var ends = isNetwork ? Enumerable.Range(1, time.Length).Select(count => start + count * length) : steps.Read(SpooledSteps.Time);
        return
        [
            Times("time", "End of the step, UTC", [time], ends).With(("standard_name", "time"), ("axis", "T"), ("bounds", "time_bounds")),
            new Variable("time_bounds", ClassicType.Double, [time, Ends], ends.SelectMany(end => new[] { end - length, end })),
            Coordinate("sample_interval", "s", "Length of a step", [], [length]),
        ];
    }

    private Variable[] Quality()
    {
        var marks = Enum.GetValues<StepMarks>().Where(mark => mark != StepMarks.None).ToArray();
        return
        [
            Choice("state", "What is known of the step", OfSteps, SpooledSteps.StateNames, Column(SpooledSteps.State, (int)StepState.Missing)),
            Choice("verdict", "Verdict of the step's calibration", OfSteps, SpooledSteps.VerdictNames, Column(SpooledSteps.Verdict, 0)),
            new Variable("marks", ClassicType.Int, OfSteps, Column(SpooledSteps.Marks, 0)).With(
                ("long_name", "Reasons for care"),
                ("flag_masks", marks.Select(mark => (int)mark).ToArray()),
                ("flag_meanings", string.Join(' ', marks.Select(ProductSet.NameOf)))),
            Coordinate("coverage", "1", "Observed share of the step", OfSteps, Column(SpooledSteps.Coverage, 0)),
        ];
    }

    private IEnumerable<Variable> Quantities() => steps.Layout.Variables.Select((variable, index) =>
        Quantity(variable.Name, variable.Units, variable.LongName, OfSteps, Column(SpooledSteps.FirstVariable + index, double.NaN))
            .With(("standard_name", variable.StandardName), ("cell_methods", variable.CellMethods), ("ancillary_variables", "state verdict marks coverage")));

    private Variable[] Concentrations(string coordinates)
    {
        Variable OfClasses(string name, string longName, Func<SizeClass, double> metres) => Coordinate(
            name, "mm", longName, [Diameter], DiameterClasses.All.Select(sizes => ProductVariable.Rounded(metres(sizes) * ProductVariable.MmPerM)));

        var values = Column(steps.Concentrations, double.NaN, Diameter.Length);
        return
        [
            OfClasses(Diameter.Name, "Centre of the class", sizes => sizes.CentreM),
            OfClasses("diameter_bin_lower", "Lower edge of the class", sizes => sizes.LowerM),
            OfClasses("diameter_bin_upper", "Upper edge of the class", sizes => sizes.UpperM),
            OfClasses("diameter_bin_width", "Width of the class", sizes => sizes.UpperM - sizes.LowerM),
            Quantity("drop_number_concentration", StepLayout.ConcentrationUnits, "Drop size distribution N(D)", [.. OfSteps, Diameter], values)
                .With(("cell_methods", ProductVariable.MeanOverStep))
                .With(("coordinates", $"{coordinates} diameter_bin_lower diameter_bin_upper diameter_bin_width")) with { Type = ClassicType.Float },
        ];
    }
}
