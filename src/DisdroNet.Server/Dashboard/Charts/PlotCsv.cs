using DisdroNet.Formats.Products;

namespace DisdroNet.Server.Dashboard.Charts;

/// <summary>A plot's numbers as one long table, a row for each point.</summary>
internal static class PlotCsv
{
    public static MemoryStream Of(Plot plot)
    {
        string[] header = ["series", plot.X.Label, plot.Y.Label, .. plot.Layers.OfType<GridLayer>().Take(1).Select(grid => grid.Name)];
        var rows = plot.Layers.SelectMany(Rows).Select(row => row.Concat(new object?[header.Length - row.Length]));
        return new MemoryStream(Csv.ToBytes(header, rows));
    }

    private static IEnumerable<object?[]> Rows(Layer layer) => layer switch
    {
        LineLayer line => line.Points.Where(point => point.Y is not null).Select(point => new[] { line.Name, point.X, point.Y }),
        BandLayer band => band.Points.Select(point => new[] { $"{band.Name}, low", point.X, point.Low })
            .Concat(band.Points.Select(point => new[] { $"{band.Name}, high", point.X, point.High })),
        GridLayer grid => grid.Y.SelectMany((y, row) => grid.X.Select((x, column) => new[] { grid.Name, x, y, grid.Rows[row][column] })),
        PeriodLayer period => [[$"{period.Name}, from", period.Period.From], [$"{period.Name}, to", period.Period.To]],
        StretchLayer stretches => stretches.Periods.SelectMany(period => Rows(new PeriodLayer(stretches.Name, period))),
        PlaceLayer places => places.Places.Select(place => new object?[] { place.Label, place.X, place.Y }),
        _ => [],
    };
}
