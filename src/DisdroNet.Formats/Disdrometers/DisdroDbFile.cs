using DisdroNet.Core;
using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Input;
using PureHDF;
using PureHDF.VOL.Native;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>Reads the raw counts of a DISDRODB NetCDF-4 file (levels L0B and L0C), with the classes that the file itself gives.</summary>
internal sealed class DisdroDbFile(NativeFile file, ReadContext context)
{
    private const string CountsName = "raw_drop_number";
    private const string SpeedsName = "velocity_bin_center";
    private const int MostClasses = 256;

    public static SeriesContent Read(ArraySegment<byte> data, ReadContext context)
    {
        context.RowWord = "record";
        using var stream = new WatchedStream(data, context.Limits);
        try
        {
            using var file = H5File.Open(stream);
            return new DisdroDbFile(file, context).Read();
        }
        catch (Exception error) when (error is not BadInputException)
        {
            stream.ReleaseWaste();

            // The library reports a damaged file through many kinds of exception, and may wrap ours.
            throw error.GetBaseException() as InputTooLargeException ?? new BadInputException("The NetCDF file is damaged or cut off.", error);
        }
    }

    private static BadInputException WrongShape() => new($"The NetCDF variable {CountsName} does not run over time, then diameter and velocity.");

    private static bool TryFill(int[] matrix, Func<int, double> valueAt, int start, double? fill)
    {
        for (var cell = 0; cell < matrix.Length; cell++)
        {
            var value = valueAt(start + cell);
            if (value is not (>= 0 and <= int.MaxValue / MostClasses) || value == fill)
            {
                return false;
            }

            matrix[cell] = (int)Math.Round(value);
        }

        return true;
    }

    /// <summary>The seconds in a unit of CF time such as "hours since 2020-01-01", and its start. A start without a zone is UTC.</summary>
    private static (double Seconds, DateTime Start) TimeUnit(string units)
    {
        var parts = units.Split(" since ");
        double? seconds = parts[0].Trim().TrimEnd('s') switch
        {
            "nanosecond" => 1e-9,
            "microsecond" => 1e-6,
            "millisecond" => 1e-3,
            "second" => 1,
            "minute" => 60,
            "hour" => 3600,
            "day" => 86_400,
            _ => null,
        };
        var since = parts.Length == 2 ? StampParser.Parse(parts[1]) : null;
        return seconds is not null && since?.ClockTime(DateOrder.Ymd) is { } start
            ? (seconds.Value, start.AddMinutes(-(since.Value.OffsetMinutes ?? 0)))
            : throw new BadInputException($"The NetCDF time has the units {ReadContext.Quote(units)}, not ones such as 'seconds since 1970-01-01'.");
    }

    private SeriesContent Read()
    {
        var (counts, sizes) = (Variable(CountsName), Sizes());
        var (records, stampAt) = Times();
        var instrument = counts.Shape is [var rows, var columns] && (rows, columns) == (records, sizes.Length) ? null : Optical(counts, records, sizes);
        var classes = Array.ConvertAll(sizes, size => Instrument.SizeOf(size.Lower, size.Upper));
        var (valueAt, fill) = (counts.Read(), counts.FillValue);
        var (spectra, matrix) = (new SpectrumList(context), new int[instrument?.Cells ?? sizes.Length]);
        for (var record = 0; record < records; record++)
        {
            if (stampAt(record) is { } stamp && TryFill(matrix, valueAt, record * matrix.Length, fill))
            {
                spectra.Add(stamp, record + 1, instrument?.RainIn(matrix) ?? new DropCounts(classes, [.. matrix], matrix.Sum()));
            }
            else
            {
                context.Skip(record + 1, ReadContext.NoValue);
            }
        }

        return spectra.Finish("DISDRODB NetCDF", new Clock(), isFiltered: instrument is not null);
    }

    private Instrument Optical(NetCdfVariable counts, int records, (double Lower, double Upper)[] sizes)
    {
        var speeds = counts.Shape.Length == 3 ? Classes(SpeedsName) : throw WrongShape();

        // A Parsivel has 32 classes of each, so only the dimensions' names tell which comes first.
        var speedIsSecond = sizes.Length == speeds.Length ? counts.DimensionName(1) == SpeedsName : counts.Shape[1] == speeds.Length;
        int[] shape = speedIsSecond ? [records, speeds.Length, sizes.Length] : [records, sizes.Length, speeds.Length];
        var instrument = new Instrument("", sizes, speeds, sizeRunsFastest: speedIsSecond, smallestMm: sizes[0].Lower == 0 ? 0.25 : 0);
        return counts.Shape.SequenceEqual(shape) && instrument.Classes.Count > 0 ? instrument : throw WrongShape();
    }

    private NetCdfVariable Variable(string name) => file.LinkExists(name)
        ? new NetCdfVariable(file, file.Dataset(name), context.Limits)
        : throw new BadInputException($"The NetCDF file has no variable {name}, which DISDRODB's L0B and L0C files have.");

    private (double Lower, double Upper)[] Sizes()
    {
        (double Lower, double Upper)[] sizes = [.. Classes("diameter_bin_lower").Zip(Classes("diameter_bin_upper"))];
        var rise = sizes.All(size => size.Lower >= 0 && size.Upper > size.Lower && size.Upper <= 100)
            && sizes.Zip(sizes.Skip(1)).All(pair => pair.Second.Lower > (pair.First.Lower + pair.First.Upper) / 2);
        return rise ? sizes : throw new BadInputException("The NetCDF file's diameter classes do not rise from one to the next, in mm.");
    }

    private double[] Classes(string name) => Variable(name) is { Shape: [> 0 and <= MostClasses and var count] } variable
        ? [.. Enumerable.Range(0, count).Select(variable.Read()).Select(value => Math.Round(value, 5))]
        : throw new BadInputException($"The NetCDF variable {name} is not a list of up to {MostClasses} classes.");

    private (int Count, Func<int, Stamp?> At) Times()
    {
        var variable = Variable("time");
        var ((unit, start), valueAt) = (TimeUnit(variable.Units), variable.Read());
        Stamp? At(int record)
        {
            // Beyond three centuries lie only the marks for a missing time.
            var seconds = (start - DateTime.UnixEpoch).TotalSeconds + valueAt(record) * unit;
            return Math.Abs(seconds) < 1e10 ? Stamp.Of(DateTime.UnixEpoch.AddMilliseconds(Math.Round(seconds * 1000)), 0) : null;
        }

        return variable.Shape is [var count] ? (count, At) : throw WrongShape();
    }
}
