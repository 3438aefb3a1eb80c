using DisdroNet.Benchmarks;

var benchmarks = typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name)
    .ToList();

if (benchmarks.Find(benchmark => benchmark.Name == args.FirstOrDefault()) is not { } chosen)
{
    Console.Error.WriteLine("Usage: tests/bench NAME");
    benchmarks.ForEach(benchmark => Console.Error.WriteLine($"  {benchmark.Name,-16}{benchmark.Description}"));
    return 2;
}

await chosen.RunAsync(args[1..]);
return 0;
