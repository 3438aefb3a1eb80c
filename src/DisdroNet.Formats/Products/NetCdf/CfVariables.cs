namespace DisdroNet.Formats.Products.NetCdf;

/// <summary>Variables with the attributes that the CF conventions ask of their kind.</summary>
internal static class CfVariables
{
    public static Variable Coordinate(string name, string units, string longName, Dimension[] dimensions, IEnumerable<double> values) =>
        new(name, ClassicType.Double, dimensions, values) { Attributes = [("long_name", longName), ("units", units)] };

    /// <summary>A quantity that may lack values.</summary>
    public static Variable Quantity(string name, string units, string longName, Dimension[] dimensions, IEnumerable<double?> values) =>
        Coordinate(name, units, longName, dimensions, values.Select(value => value ?? double.NaN)).With(("_FillValue", double.NaN));

    public static Variable Times(string name, string longName, Dimension[] dimensions, IEnumerable<DateTime> times) =>
        Coordinate(name, "seconds since 1970-01-01 00:00:00", longName, dimensions, times.Select(time => (time - DateTime.UnixEpoch).TotalSeconds))
            .With(("calendar", "proleptic_gregorian"));

    /// <summary>One of several meanings, stored as its place in their list.</summary>
    public static Variable Choice(string name, string longName, Dimension dimension, string[] meanings, IEnumerable<string> values) =>
        new(name, ClassicType.Byte, [dimension], values.Select(value => (double)Array.IndexOf(meanings, value)))
        {
            Attributes =
                [("long_name", longName), ("flag_values", Enumerable.Range(0, meanings.Length).ToArray()), ("flag_meanings", string.Join(' ', meanings))],
        };

    public static string[] MeaningsOf<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(ProductSet.NameOf)];

    public static Variable With(this Variable variable, params (string Name, object? Value)[] attributes) =>
        variable with { Attributes = [.. variable.Attributes, .. attributes] };
}
