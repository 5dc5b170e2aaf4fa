//! The common names of columns. docs/input.md lists the English ones.

use std::collections::HashMap;
use std::sync::OnceLock;

use unicode_normalization::UnicodeNormalization;

/// Words in the form that [`fold`] gives. A `|` starts a weaker rank, whose words count only
/// where no stronger one is found.
pub(super) struct Names {
    words: &'static str,
    ranks: OnceLock<HashMap<&'static str, usize>>,
}

impl Names {
    pub const fn new(words: &'static str) -> Self {
        Self { words, ranks: OnceLock::new() }
    }

    /// The rank of a folded word; 0 is the strongest.
    pub fn rank(&self, folded: &str) -> Option<usize> {
        let index = || {
            let ranks = self.words.split('|').enumerate();
            ranks
                .flat_map(|(rank, words)| words.split_whitespace().map(move |w| (w, rank)))
                .collect()
        };
        self.ranks.get_or_init(index).get(folded).copied()
    }

    /// The word that a header was before a Shapefile cut it to ten bytes, if at least this share of
    /// it is left.
    pub fn uncut(&self, header: &str, share: f64) -> Option<&'static str> {
        // A letter that did not fit whole is dropped.
        let folded = Some(header)
            .filter(|it| it.len() == 10 || (it.len() == 9 && !it.is_ascii()))
            .map(fold)?;
        let is_cut = |word: &&str| {
            word.len() > folded.len()
                && word.starts_with(&folded)
                && folded.len() as f64 >= share * word.len() as f64
        };
        self.words.split_whitespace().find(is_cut).filter(|_| folded.len() >= 8)
    }

    /// Whether a text ends with one of the words.
    pub fn ends(&self, folded: &str) -> bool {
        self.words.split_whitespace().any(|word| folded.ends_with(word))
    }

    pub fn has(&self, folded: &str) -> bool {
        self.rank(folded).is_some()
    }
}

/// Lower-case letters and digits, without accents and without any remark in brackets.
pub(super) fn fold(text: &str) -> String {
    const LONGEST_NAME: usize = 100;
    let mut depth = 0usize;
    let outside_brackets = |letter: &char| {
        match letter {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    };
    let plain = text.chars().take(LONGEST_NAME).nfkd().filter(outside_brackets);
    let unaccented = plain.filter(|letter| !('\u{300}'..='\u{36F}').contains(letter)).nfc();
    unaccented.filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of a header, in lower case: `Time_min`, `time (min)` and `timeMin` end with `min`.
pub(super) fn words(header: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for letter in header.chars() {
        let starts =
            !previous.is_alphanumeric() || (previous.is_lowercase() && letter.is_uppercase());
        match words.last_mut() {
            _ if !letter.is_alphanumeric() => {}
            Some(word) if !starts => word.extend(letter.to_lowercase()),
            _ => words.push(letter.to_lowercase().collect()),
        }
        previous = letter;
    }
    words
}

/// Whether a header looks like that of numbers or codes by which the rows are known.
pub(super) fn hints_at_keys(header: &str) -> bool {
    static WORDS: Names = Names::new(
        "id fid oid no nr num number nummer numero numer code codigo codice kod kode key ref номер код",
    );
    const ENDINGS: [&str; 11] =
        ["id", "nr", "nummer", "code", "番号", "コード", "번호", "코드", "编号", "編號", "序号"];
    let folded = fold(header);
    words(header).iter().any(|word| WORDS.has(&fold(word)))
        || ENDINGS.iter().any(|ending| folded.ends_with(ending))
        || header.contains(['#', '№'])
}

pub(super) fn is_postal(folded: &str) -> bool {
    ["zip", "postal", "postcode", "postnr", "plz", "郵便", "邮编", "郵遞", "우편"]
        .iter()
        .any(|it| folded.contains(it))
}

pub(super) static BUILDING_ID: Names = Names::new(
    "id | buildingid bldgid buildingcode buildingno buildingnumber originid schoolid schoolcode
     | identifier code ref key uid uuid geoid geoid10 geoid20 osmid siteid identifiant codigo codice kennung
     | featureid | building gebaude batiment edificio | fid objectid gid | no nr",
);
pub(super) static SHELTER_ID: Names = Names::new(
    "id | shelterid sheltercode shelterno shelternumber destinationid centreid centerid
       centrecode centercode facilityid
     | identifier code ref key uid uuid geoid geoid10 geoid20 osmid siteid identifiant codigo codice kennung
     | featureid | fid objectid gid | no nr",
);
pub(super) static BUILDING_NAME: Names = Names::new(
    "name | buildingname schoolname sitename placename nom nombre nome naam bezeichnung
       名称 名前 施設名 建物名 이름 название
     | namn navn nimi denominazione 名稱
     | label title building school site place nameaddress
     | regionname districtname areaname 地域名 町名 | address",
);
pub(super) static SHELTER_NAME: Names = Names::new(
    "name | sheltername centrename centername facilityname sitename nom nombre nome naam
       bezeichnung 名称 名前 施設名 避難所名 이름 название
     | namn navn nimi denominazione 名稱 场所名称 避難收容處所名稱 시설명 대피소명 대피장소명
     | label title shelter centre center facility site place abri abrigo refugio 避難所 | address",
);
pub(super) static PEOPLE: Names = Names::new(
    "people persons population totalpopulation populationtotal totalpop pop residents occupants
       inhabitants evacuees headcount numberofpeople numpeople noofpeople peoplecount
       personen einwohner bewohner bevolkerung personnes habitants personas poblacion habitantes
       pessoas populacao moradores persone abitanti popolazione inwoners
       人数 人口 総人口 避難者数 인구 인원 население
       pop10 pop20 pop100 totpop poptotal totalpopu totalpopul populatio p1001n p0010001 p001001 b01003001e
       b01001001e dp050001e befolkning folkmangd invanare indbyggere innbyggere personer beboere
       asukkaat vaesto asukasluku residenti ludnosc 常住人口 总人口 總人口 人數 人口数 人口數 人口総数
       인구수 총인구 총인구수
     | workers employees staff pupils students occupancy demand
     | count anzahl",
);
pub(super) static CAPACITY: Names = Names::new(
    "capacity sheltercapacity maxcapacity maximumcapacity totalcapacity evacuationcapacity
       kapazitat kapazitaet capacite capacidad capacidade capacita capaciteit
       収容人数 収容人員 収容可能人数 想定収容人数 定員 容量 수용인원 вместимость
       maxcapaci maxcapacit evaccap evaccapac kapacitet kapasitet kapasiteetti kapacita kapasitas
       capienza capienzamassima capacitamassima capacitaricettiva ricettivita pojemnosc
       최대수용인원 수용가능인원 최대수용인원수 수용가능인원수 수용인원수 대피가능인원 대피가능인원수
       수용능력 수용규모 容纳人数 可容纳人数 容納人數 可容納人數 收容人数 收容人數 可收容人數
       預計收容人數 可安置人数 安置人数 避难人数 最大容纳人数 収容可能人員 最大収容人数
     | cap places spaces seats beds maxoccupancy maxpeople platze plaetze plazas aforo vagas posti
       postiletto numeroposti platser antalplatser pladser antalpladser plasser antallplasser
       paikat paikkoja paikkamaara henkilomaara plaatsen 정원",
);
pub(super) static SAFE: Names = Names::new(
    "safe issafe hazardsafe floodsafe tsunamisafe sicher seguro sicuro veilig 安全 안전
     | verticalevacuation 垂直避難",
);
pub(super) static ADDRESS: Names = Names::new(
    "address streetaddress fulladdress shelteraddress siteaddress addrfull adresse anschrift adres
       adress direccion domicilio endereco morada indirizzo osoite 住所 所在地 所在地連結表記 地址
       详细地址 避難收容處所地址 주소 도로명주소 소재지도로명주소 도로명전체주소 адрес
     | address1 addr addressline1 gatuadress besoksadress 소재지지번주소 소재지전체주소 | street strasse",
);
pub(super) static PHONE: Names = Names::new(
    "phone telephone phonenumber telephonenumber tel telefon telefonnummer telefono telefone telefoon
       puhelin 電話 電話番号 电话 联系电话 聯絡電話 전화번호 телефон
     | contactphone phoneno telno mobile 連絡先 管理人電話 연락처 관리기관전화번호",
);
pub(super) static DOOR: Names = Names::new("door doorflow doorrate");
pub(super) static UNLIMITED: Names = Names::new(
    "unlimited nolimit unbegrenzt illimite ilimitado ilimitada illimitato 無制限 不限 무제한",
);
pub(super) static STATUS: Names = Names::new(
    "status state shelterstatus facilitystatus operationalstatus openstatus statuscode sheltersta
     estado estatus situacao situacion etat statut stato zustand stan 状態 状況 開設状況 状态 狀態
     상태 운영상태 영업상태 사용여부 статус",
);
pub(super) static CLOSED: Names = Names::new(
    "closed inactive unavailable demolished destroyed decommissioned abandoned unusable unsafe damaged
     full proposed planned candidate underconstruction notavailable notinuse outofservice red
     geschlossen gesperrt inaktiv cerrado cerrada inactivo clausurado fechado inativo desativado lotado
     ferme chiuso inagibile gesloten stangd stengt lukket 閉鎖 閉鎖中 廃止 休止 使用不可 关闭 關閉 停用
     사용중지 폐쇄 폐업 해제 закрыт",
);
/// Of the codes of Japan's grid squares.
pub(super) static MESH: Names = Names::new(
    "keycode mesh meshid meshcode mesh3 mesh4 mesh5 メッシュ メッシュコード 地域メッシュコード 3次メッシュコード",
);
pub(super) static YES: Names =
    Names::new("yes y true t 1 x safe ja j oui si sim tak kylla evet да はい 有 可 是 예 네");
pub(super) static NO: Names = Names::new(
    "no n false f 0 unsafe nein non nao nee nej nei nie ei hayır нет いいえ 無 不可 否 아니오",
);
pub(super) static LATITUDE: Names = Names::new(
    "lat latitude latdd latdeg latwgs84 decimallatitude gpslat latitud latitudine breite
     breitengrad 緯度 纬度 위도 широта | intptlat intptlat10 intptlat20 breddegrad breddgrad leveysaste",
);
pub(super) static LONGITUDE: Names = Names::new(
    "lon long lng longitude londd longdd londeg lonwgs84 decimallongitude gpslon longitud
     longitudine lange laenge langengrad laengengrad 経度 经度 經度 경도 долгота
     | intptlon intptlon10 intptlon20 intptlong lengdegrad længdegrad langdgrad pituusaste",
);
pub(super) static LOCATION: Names = Names::new(
    "latlon latlong latlng latitudelongitude lonlat longlat lnglat longitudelatitude 緯度経度
     | coordinates coords gps geopoint geopoint2d koordinaten koordinat koordinater coordonnees coordenadas
     | location position | wkt point geom geometry thegeom wktgeom",
);
/// The names of a location whose longitude comes first.
pub(super) static LONGITUDE_FIRST: Names = Names::new("lonlat longlat lnglat longitudelatitude");
pub(super) static X: Names = Names::new(
    "x xcoord xcoordinate coordx pointx posx xm easting rechtswert x座標 | x좌표 좌표x x坐标",
);
/// The names of x that leave no doubt about its direction.
pub(super) static EASTING: Names = Names::new("easting rechtswert pointx");
pub(super) static Y: Names = Names::new(
    "y ycoord ycoordinate coordy pointy posy ym northing hochwert y座標 | y좌표 좌표y y坐标",
);

pub(super) static BUILDING: Names = Names::new(
    "buildingid bldgid buildingcode | building gebaude gebaeude batiment edificio 建物
     | fromid originid sourceid inputid startvid schoolid schoolcode
     | from origin source school | buildingname",
);
pub(super) static SHELTER: Names = Names::new(
    "shelterid sheltercode | shelter assignedshelter unterkunft abri refugio abrigo 避難所
     | toid destinationid destid targetid endvid centreid centerid centrecode centercode facilityid
     | to destination dest target centre center facility assignedto | sheltername",
);
/// Further names for the people in one row of a plan.
pub(super) static ALLOCATION: Names =
    Names::new("allocation allocated assigned flow amount quantity number");
pub(super) static TIME: Names = Names::new(
    "time traveltime traveltimep50 traveltimep050 walktime walkingtime totaltime duration
       minutes mins min seconds secs totalminutes totalwalktime totaltraveltime totalseconds totalhours
       totalminu totalcost aggcost zeit dauer temps duree tiempo
       tempo 所要時間
     | cost",
);
pub(super) static DISTANCE: Names =
    Names::new("distance dist length metres meters distanz entfernung distancia 距離 km kilometres kilometers miles
     totallength totaldistance totalmeters totalkilometers totalmiles");

/// What may follow a count, beside the names in [`PEOPLE`] and [`CAPACITY`].
pub(super) static COUNT_UNITS: Names = Names::new(
    "p pp ppl pax pers person persona personne pessoa resident occupant evacuee worker employee
     pupil student child children adult adults individuals place space seat bed spots cots
     hab ew einw menschen betten lits camas lugares mensen osob чел человек 人 名 席 명",
);
pub(super) static TOTALS: Names = Names::new(
    "total totals subtotal grandtotal sum summe gesamt insgesamt somme totale totaal suma soma
     合計 計 総計 総数 小計 合计 总计 합계 итого всего",
);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_is_written_as_it_folds() {
        let ids = [&BUILDING_ID, &SHELTER_ID, &BUILDING_NAME, &SHELTER_NAME, &BUILDING, &SHELTER];
        let values = [&PEOPLE, &CAPACITY, &LATITUDE, &LONGITUDE, &LOCATION, &X, &Y, &TIME];
        let others =
            [&LONGITUDE_FIRST, &ALLOCATION, &COUNT_UNITS, &TOTALS, &DISTANCE, &SAFE, &YES, &NO];
        for names in ids
            .into_iter()
            .chain(values)
            .chain(others)
            .chain([&ADDRESS, &PHONE, &DOOR, &STATUS, &CLOSED, &UNLIMITED])
        {
            for word in names.words.split_whitespace().filter(|&word| word != "|") {
                assert_eq!(fold(word), word);
            }
        }
    }

    #[test]
    fn folding_drops_case_accents_width_and_remarks() {
        assert_eq!(fold("Capacité (personnes)"), "capacite");
        assert_eq!(fold("ＩＤ"), "id");
        assert_eq!(fold("total_Population [2020]"), "totalpopulation");
        assert_eq!(words("travelTime (min)"), ["travel", "time", "min"]);
    }
}
