// Every person and shop here is made up.

export interface SampleMember {
  username: string;
  name: string;
  phone: string;
}

export interface Shop extends SampleMember {
  /** What it sells, each with its lowest and highest price in whole units. */
  goods: [description: string, lowest: number, highest: number][];
  /** Its share of the purchases, against the other shops'. */
  popularity: number;
}

export const GROUPS = { households: 'households', shops: 'shops' } as const;

const phoneOf = (series: number, index: number): string => `0${String(series + index)}`;

function household(name: string, index: number): SampleMember {
  const username = name.replace(/ .*/, '').normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  return { username, name, phone: phoneOf(97_100_001, index) };
}

const NAMES = [
  ...['Ana Pereira', 'Bruno Silva', 'Camila Núñez', 'Diego Acosta', 'Elena Ferreira', 'Facundo Sosa'],
  ...['Gabriela Méndez', 'Hugo Cabrera', 'Inés Techera', 'Joaquín Olivera', 'Karina Rocha', 'Lucas Viera'],
  ...['Marta Benítez', 'Nicolás Correa', 'Olga Machado', 'Pablo Suárez', 'Rocío Ramos', 'Sergio Castro'],
  ...['Teresa Duarte', 'Ulises Moreira', 'Valeria Píriz', 'Walter Lemos', 'Ximena Prado', 'Yamandú Costa'],
];

export const HOUSEHOLDS = NAMES.map(household);

/** The last three joined and never paid anything in, so their dues go into arrears. */
export const ACTIVE = HOUSEHOLDS.slice(0, -3);

const SHOP_FRONTS: Omit<Shop, 'phone'>[] = [
  {
    username: 'grocer',
    name: 'Co-op Grocery',
    popularity: 8,
    goods: [
      ['Groceries', 12, 65],
      ['Rice and oil', 8, 22],
    ],
  },
  {
    username: 'oven',
    name: 'Harbour Oven',
    popularity: 6,
    goods: [
      ['Bread', 2, 6],
      ['Birthday cake', 18, 30],
    ],
  },
  {
    username: 'orchard',
    name: 'Three Hills Orchard',
    popularity: 4,
    goods: [
      ['Vegetable box', 14, 24],
      ['Fruit', 4, 12],
    ],
  },
  {
    username: 'dairy',
    name: 'Riverside Dairy',
    popularity: 3,
    goods: [
      ['Milk and eggs', 4, 10],
      ['Cheese', 7, 19],
    ],
  },
  {
    username: 'cafe',
    name: 'Plaza Café',
    popularity: 4,
    goods: [
      ['Coffee', 2, 5],
      ['Lunch', 9, 18],
    ],
  },
  { username: 'pharmacy', name: 'Corner Pharmacy', popularity: 2, goods: [['Prescription', 6, 40]] },
  {
    username: 'hardware',
    name: 'Nail & Plank',
    popularity: 2,
    goods: [
      ['Paint', 20, 55],
      ['Tools', 25, 110],
    ],
  },
  {
    username: 'wheels',
    name: 'Two Wheels Workshop',
    popularity: 1,
    goods: [
      ['Puncture', 5, 9],
      ['Bicycle service', 35, 90],
    ],
  },
];

export const SHOPS: Shop[] = SHOP_FRONTS.map((shop, index) => ({
  ...shop,
  phone: phoneOf(97_200_001, index),
}));

export function sampleMember(username: string): SampleMember {
  const found = [...HOUSEHOLDS, ...SHOPS].find((member) => member.username === username);
  if (!found) throw new Error(`There is no sample member ${username}.`);
  return found;
}
